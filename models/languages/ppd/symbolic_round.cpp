#include "models/languages/ppd/symbolic_round.hpp"

#include <map>

#include "models/languages/ppd/evaluator.hpp"
#include "support/errors.hpp"
#include "support/idioms.hpp"
#include "support/stop.hpp"

namespace surely::delays {
namespace {

// Goes through all sequences of answers by running the same code again and again.
class Trail {
 public:
  // The answer that this point had in the last run, or else the first of `count`, which `first()` gives.
  Index answer(Index count, const auto& first) {
    if (used_ == marks_.size()) marks_.push_back({first(), count});
    return marks_[used_++].answer;
  }
  Index answer(Index count) {
    return answer(count, [] { return Index{0}; });
  }

  bool advance() {
    used_ = 0;
    while (!marks_.empty() && --marks_.back().left == 0) marks_.pop_back();
    if (!marks_.empty()) ++marks_.back().answer;
    return !marks_.empty();
  }

 private:
  struct Mark {
    Index answer, left;
  };
  std::vector<Mark> marks_;
  std::size_t used_ = 0;
};

// One case. What is not drawn is answered by `decisions`.
class SymbolicRound : Dice {
 public:
  SymbolicRound(RoundSetting& setting, Trail& decisions)
      : setting_(setting), program_(setting.program), evaluator_(setting.program), decisions_(decisions) {}

  RoundCase run(Index instruction, const std::vector<AffineForm>& values, bool is_start) {
    RoundCase result;
    try {
      std::map<std::tuple<Index, std::vector<AffineForm>, Index, AffineForm>, Rational> merged;
      do {
        path_ = {1, AffineOutcome::end, values};
        follow(instruction, is_start);
        merged[{path_.target, path_.update, path_.steps, path_.cost}] += path_.probability;
      } while (draws_.advance());
      for (const auto& [key, probability] : merged)
        result.outcomes.push_back({probability, get<0>(key), get<1>(key), get<2>(key), get<3>(key)});
    } catch (const MayFail&) {
      result.outcomes = {{1, AffineOutcome::error}};
    }

    for (const auto& [terms, least] : least_) result.guard.push_back({-least, terms});
    result.unknowns = unknowns_;
    result.branches = branches_;
    return result;
  }

 private:
  using Kind = Instruction::Kind;
  using Op = Expression::Op;
  using Step = Expression::Step;
  struct MayFail {};

  static constexpr slong most_arms = 64;  // of a uniform or binomial sample that is drawn value by value

  static void require(bool condition) {
    if (!condition) throw MayFail();
  }

  void spend(std::size_t amount) {
    stop_if_told();
    if (setting_.work_left < amount) throw LimitReached("the program has too many paths between its loop heads");
    setting_.work_left -= amount;
  }

  // Tests. All variables are integers, so each can be written as: terms with coprime coefficients >= an integer.

  static std::pair<AffineForm::Terms, Integer> as_bound(const AffineForm& form) {
    AffineForm primitive = form * (1 / form.content());
    return {std::move(primitive.terms), (-primitive.constant).ceil()};
  }

  static AffineForm negation(const AffineForm& form) {
    const auto [terms, least] = as_bound(form);
    return AffineForm{least - 1} - AffineForm{0, terms};
  }

  bool is_known(const AffineForm& form) const {
    const auto [terms, least] = as_bound(form);
    const auto known = least_.find(terms);
    return known != least_.end() && known->second >= least;
  }

  void assume(const AffineForm& form) {
    if (is_known(form)) return;
    const auto [terms, least] = as_bound(form);
    least_[terms] = least;
  }

  bool is_not_negative(const AffineForm& form) {
    if (form.is_constant()) return form.constant >= 0;
    if (is_known(form) || is_known(negation(form))) return is_known(form);
    const bool holds = decisions_.answer(2) == 0;
    assume(holds ? form : negation(form));
    return holds;
  }

  bool is_positive(const AffineForm& form) { return !is_not_negative(form * -1); }
  bool is_nonzero(const AffineForm& form) { return is_positive(form) || !is_not_negative(form); }

  // Paths share these up to the draw at which they part, so the scheduler does not see the future.

  bool chooses() {
    return draws_.answer(1, [&] { return decisions_.answer(2); });
  }

  bool takes_right(Index position) {
    const bool is_right = chooses();
    const auto number = std::ranges::count(std::span(program_.code).first(position), Kind::choose, &Instruction::kind);
    if (number < AffineProgram::most_choices) branches_ |= 1 << (2 * number + is_right);
    return is_right;
  }

  AffineForm unknown() {
    return AffineForm::variable(draws_.answer(1, [&] { return setting_.first_unknown + unknowns_++; }));
  }

  AffineForm unknown_up_to(const AffineForm& most) {
    const AffineForm result = unknown();
    assume(result);
    assume(most - result);
    return result;
  }

  // Draws.

  Integer below(const Integer& count, Offset) override {
    path_.probability /= count;
    return draws_.answer(static_cast<Index>(*count.small()));
  }

  Index outcome(const Distribution& distribution) override {
    return outcome(mapped(distribution.chances, [&](Index chance) { return *program_.chances[chance].constant(); }));
  }

  Index outcome(std::span<const Rational> weights) override {
    spend(weights.size());
    std::vector<Index> possible;
    for (Index arm = 0; arm < weights.size(); ++arm)
      if (!weights[arm].is_zero()) possible.push_back(arm);
    const Index drawn = possible[draws_.answer(possible.size())];
    path_.probability *= weights[drawn];
    return drawn;
  }

  // Weights that vary are left to the scheduler.
  Index pick(std::span<const AffineForm> weights) {
    AffineForm sum;
    for (const AffineForm& weight : weights) {
      require(is_not_negative(weight));
      sum.add(weight);
    }
    require(sum == AffineForm{1});
    if (std::ranges::all_of(weights, &AffineForm::is_constant)) return outcome(mapped(weights, &AffineForm::constant));

    Index arm = 0;
    while (arm + 1 < weights.size() && chooses()) ++arm;
    return arm;
  }

  AffineForm sample(const Step& step, const AffineForm& left, const AffineForm& right) {
    const AffineForm span = step.op == Op::uniform ? right - left : left;
    require(span.is_integral() && is_not_negative(span));
    const bool is_short = span.is_constant() && span.constant < most_arms;
    if (step.op == Op::binomial) {
      require(is_not_negative(right) && is_not_negative(AffineForm{1} - right));
      return is_short && right.is_constant() ? evaluated(step, {left, right}) : unknown_up_to(span);
    }
    if (is_short) return left + AffineForm{below(span.constant.floor() + 1, step.offset)};

    // A uniform distance from an end that a fair coin picks. Whatever the distance, the mean is right.
    const AffineForm distance = unknown_up_to(span);
    return below(2, step.offset) == 0 ? left + distance : right - distance;
  }

  // Arithmetic.

  AffineForm evaluated(const Step& step, const std::vector<AffineForm>& constants) {
    Expression expression{{}, false, program_.source};
    for (const AffineForm& operand : constants) expression.code.push_back({Op::literal, 0, 0, 0, operand.constant});
    expression.code.push_back(step);
    expression.code.back().offset = 0;  // a query has another source
    try {
      return {evaluator_.along(expression, {}, {}, this).base};
    } catch (const InputError&) {
      throw MayFail();
    }
  }

  // Forms that differ by a constant share one unknown, so that tests of their remainders are tests of one form.
  AffineForm floor_of(const AffineForm& form) {
    const AffineForm linear{0, form.terms};
    const AffineForm whole_part{form.constant.floor()};
    if (linear.is_integral()) return linear + whole_part;

    const AffineForm floor = whole_part + memoised(floors_, linear, [&] {
                               const AffineForm fresh = AffineForm::variable(setting_.first_unknown + unknowns_++);
                               assume(linear - fresh);
                               assume(negation(linear - fresh - AffineForm{1}));
                               return fresh;
                             });
    return floor + AffineForm{is_not_negative(form - floor - AffineForm{1})};
  }

  AffineForm apply(const Step& step, const AffineForm& operand) {
    switch (step.op) {
      case Op::negate:
        return operand * -1;
      case Op::complement:
        return AffineForm{-1} - operand;
      case Op::logical_not:
        return {!is_nonzero(operand)};
      case Op::absolute:
        return operand * (is_not_negative(operand) ? 1 : -1);
      case Op::not_below:
      case Op::not_above:
        require(is_not_negative((operand - AffineForm{step.value}) * (step.op == Op::not_below ? 1 : -1)));
        return operand;
      case Op::success:
        require(is_positive(operand) && is_not_negative(AffineForm{1} - operand));
        return operand;
      default:
        require((step.op == Op::whole && operand.is_integral()) || (step.op == Op::cost && is_not_negative(operand)));
        return operand;
    }
  }

  AffineForm apply(const Step& step, const AffineForm& left, const AffineForm& right) {
    switch (step.op) {
      case Op::add:
        return left + right;
      case Op::subtract:
        return left - right;
      case Op::minimum:
      case Op::maximum:
        return is_not_negative(left - right) == (step.op == Op::maximum) ? left : right;
      case Op::less:
      case Op::at_least:
        return {is_not_negative(left - right) == (step.op == Op::at_least)};
      case Op::greater:
      case Op::at_most:
        return {is_not_negative(right - left) == (step.op == Op::at_most)};
      case Op::equal:
      case Op::unequal:
        return {is_nonzero(left - right) == (step.op == Op::unequal)};
      case Op::uniform:
      case Op::binomial:
        return sample(step, left, right);
      default:
        return left.is_constant() && right.is_constant() ? evaluated(step, {left, right}) : multiply(step, left, right);
    }
  }

  // Products, quotients, powers and operations on bits, of operands that are not both constant.
  AffineForm multiply(const Step& step, const AffineForm& left, const AffineForm& right) {
    const Op op = step.op;
    const bool divides = op == Op::divide || op == Op::exact_divide || op == Op::remainder;
    const bool raises = op == Op::power || op == Op::shift_left || op == Op::shift_right;
    require(!divides || is_nonzero(right));
    if (op == Op::multiply && left.is_constant()) return right * left.constant;
    if (op == Op::multiply && right.is_constant()) return left * right.constant;
    if (divides && right.is_constant()) {
      const AffineForm quotient = left * (1 / right.constant);
      if (op == Op::exact_divide) return quotient;
      return op == Op::divide ? floor_of(quotient) : left - floor_of(quotient) * right.constant;
    }

    // What remains gives an integer, and none below 0 unless an operand is.
    require(op == Op::multiply || divides || raises || (op >= Op::bit_and && op <= Op::bit_or));
    require(op != Op::exact_divide && left.is_integral() && right.is_integral() && (!raises || is_not_negative(right)));
    if (op == Op::remainder && is_positive(right)) return unknown_up_to(right - AffineForm{1});
    const AffineForm result = unknown();
    if (is_not_negative(left) && is_not_negative(right)) assume(result);
    return result;
  }

  AffineForm value(const Expression& expression) {
    std::vector<AffineForm> stack;
    for (std::size_t next = 0; next < expression.code.size();) {
      const Step& step = expression.code[next++];
      if (step.op == Op::literal || step.op == Op::variable) {
        stack.push_back(step.op == Op::literal ? AffineForm{step.value} : path_.update[step.operand]);
      } else if (step.op == Op::jump || step.op == Op::jump_if_zero) {
        if (step.op == Op::jump || !is_nonzero(take_last(stack))) next = step.operand;
      } else if (step.op == Op::pick && step.operand != no_index) {
        next += outcome(program_.distributions[step.operand]);
      } else if (step.op == Op::pick) {
        next += pick(std::span(stack).last(step.arity));
        stack.resize(stack.size() - step.arity);
      } else if (step.op != Op::select && step.op != Op::mix) {
        require(step.arity == 1 || step.arity == 2);
        const AffineForm last = take_last(stack);
        stack.push_back(step.arity == 1 ? apply(step, last) : apply(step, take_last(stack), last));
      }
      spend(1 + (stack.empty() ? 0 : stack.back().terms.size() + length_of(stack.back())));
    }
    return stack.back();
  }

  static std::size_t length_of(const AffineForm& form) {
    slong bits = form.constant.bits();
    for (const auto& term : form.terms) bits += term.second.bits();
    return bits / 16;
  }

  // Statements.

  bool jumps(const Instruction& instruction) {
    if (instruction.kind == Kind::test) return !is_nonzero(value(instruction.expression));
    if (instruction.kind == Kind::flip) return outcome(program_.distributions[instruction.operand]) == 1;
    return instruction.kind == Kind::jump ||
           (instruction.kind == Kind::choose && takes_right(&instruction - program_.code.data()));
  }

  // Such a test is no place to stop. A flag that ends a loop would otherwise need a location of its own.
  bool surely_fails(Index position) {
    const Instruction& test = program_.code[position];
    const auto varies = [&](const Step& step) {
      return step.op == Op::variable && !path_.update[step.operand].is_constant();
    };
    return test.kind == Kind::test && !test.draws() && std::ranges::none_of(test.expression.code, varies) &&
           !is_nonzero(value(test.expression));
  }

  void follow(Index position, bool may_stop) {
    spend(path_.update.size());
    for (; !std::exchange(may_stop, true) || !setting_.cuts[position] || surely_fails(position); spend(1)) {
      const Instruction& instruction = program_.code[position];
      const bool is_needed = setting_.relevance.needs_value(position);
      path_.steps += instruction.takes_time();
      if (instruction.kind == Kind::stop) {
        path_.update = setting_.query ? std::vector{value(*setting_.query)} : std::vector<AffineForm>();
        for (const AffineForm& result : path_.update) path_.cost = is_not_negative(result) ? result : result * -1;
        return;
      }
      if (instruction.kind == Kind::observe && !is_nonzero(value(instruction.expression))) return path_.update.clear();
      if (instruction.kind == Kind::assign) {
        path_.update[instruction.operand] = is_needed ? value(instruction.expression) : AffineForm();
        require(path_.update[instruction.operand].is_integral());
      }
      // A cost whose variables are forgotten could be anything.
      if (instruction.kind == Kind::tick && !setting_.query)
        path_.cost.add(is_needed ? value(instruction.expression) : unknown());
      position = jumps(instruction) ? instruction.target : position + 1;
    }

    path_.target = position;
    for (Index variable = 0; variable < path_.update.size(); ++variable)
      if (!setting_.relevance.matters(position, variable)) path_.update[variable] = {};
  }

  RoundSetting& setting_;
  const Program& program_;
  Evaluator evaluator_;
  Trail& decisions_;
  Trail draws_;
  std::map<AffineForm::Terms, Integer> least_;  // the guard so far
  std::map<AffineForm, AffineForm> floors_;
  Index unknowns_ = 0, branches_ = 0;
  AffineOutcome path_;
};

}  // namespace

void for_each_case(RoundSetting& setting, Index instruction, const std::vector<AffineForm>& values, bool is_start,
                   const std::function<void(RoundCase)>& visit) {
  Trail decisions;
  do {
    visit(SymbolicRound(setting, decisions).run(instruction, values, is_start));
  } while (decisions.advance());
}

}  // namespace surely::delays
