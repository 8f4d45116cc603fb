#include "models/languages/ppd/expression_parser.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "models/text/arithmetic.hpp"
#include "models/text/expressions.hpp"

namespace surely::delays {
namespace {

using Op = Expression::Op;

// The three that may skip an operand are `jump`. A leading plus does nothing, and is `literal`.
// clang-format off
const std::vector<Notation<Op>> integer_operators{
    {{"?"}, Fixity::conditional, 0, Op::jump},
    {{"||"}, Fixity::left, 1, Op::jump},
    {{"&&"}, Fixity::left, 2, Op::jump},
    {{"|"}, Fixity::left, 3, Op::bit_or},
    {{"^"}, Fixity::left, 4, Op::bit_xor},
    {{"&"}, Fixity::left, 5, Op::bit_and},
    {{"=="}, Fixity::left, 6, Op::equal}, {{"!="}, Fixity::left, 6, Op::unequal},
    {{"<="}, Fixity::left, 7, Op::at_most}, {{">="}, Fixity::left, 7, Op::at_least},
    {{"<"}, Fixity::left, 7, Op::less}, {{">"}, Fixity::left, 7, Op::greater},
    {{"<<"}, Fixity::left, 8, Op::shift_left}, {{">>"}, Fixity::left, 8, Op::shift_right},
    {{"+"}, Fixity::left, 9, Op::add}, {{"-"}, Fixity::left, 9, Op::subtract},
    {{"*"}, Fixity::left, 10, Op::multiply}, {{"/"}, Fixity::left, 10, Op::divide},
    {{"%", "mod"}, Fixity::left, 10, Op::remainder},
    {{"-"}, Fixity::prefix, 11, Op::negate}, {{"+"}, Fixity::prefix, 11, Op::literal},
    {{"!"}, Fixity::prefix, 11, Op::logical_not}, {{"~"}, Fixity::prefix, 11, Op::complement},
    {{"unif"}, Fixity::call, 0, Op::uniform, 2}};
// clang-format on

const auto chance_operators = algebraic_operators(false);

constexpr std::array<std::string_view, 12> keywords{"skip", "halt",  "observe", "if",   "else",      "while",
                                                    "true", "false", "mod",     "unif", "bernoulli", "dist"};

}  // namespace

bool is_keyword(std::string_view name) { return std::ranges::find(keywords, name) != keywords.end(); }

ExpressionParser::Variable& ExpressionParser::variable(const std::string& name, Offset offset) {
  if (is_keyword(name)) in_.fail(offset, fmt::format("'{}' is a keyword, not a variable", name));
  if (parameters_.contains(name))
    in_.fail(offset, fmt::format("'{}' is a parameter, so it can stand only in a probability", name));
  const auto [entry, is_new] = variables_.try_emplace(name, Variable{static_cast<Index>(variables_.size()), offset});
  if (is_new) {
    program_.variables.push_back(name);
    program_.initial.emplace_back(0);
  }
  return entry->second;
}

Index ExpressionParser::assigned_variable(const std::string& name, Offset offset) {
  Variable& found = variable(name, offset);
  found.is_assigned = true;
  return found.index;
}

void ExpressionParser::warn_of_unassigned() const {
  constexpr int most_warnings = 10;
  std::vector<std::string> assigned;
  for (const auto& [name, entry] : variables_) {
    if (entry.is_assigned) assigned.push_back(name);
  }
  int count = 0;
  for (const auto& [name, entry] : variables_) {
    if (entry.is_assigned || ++count > most_warnings) continue;
    program_.source->warn(entry.first_use,
                          fmt::format("'{}' is never assigned, so it is always 0{}", name, suggestion(name, assigned)));
  }
}

// Writes the code of the stack machine as it reads.
class ExpressionParser::IntegerReader : ExpressionReader<Op, Emitted> {
 public:
  IntegerReader(ExpressionParser& names, std::string_view place)
      : ExpressionReader(names.in_, integer_operators), names_(names), place_(place) {}

  Expression compile() {
    read();
    refuse_assignment();
    return std::move(result_);
  }

 private:
  Index here() const { return static_cast<Index>(result_.code.size()); }
  void land(std::size_t jump) { result_.code[jump].operand = here(); }

  Index emit(Op op, Offset offset, Index argument = 0) {
    result_.code.push_back({op, argument, offset});
    return here() - 1;
  }

  void emit_literal(Integer value, Offset offset) {
    result_.code.push_back({Op::literal, 0, offset, std::move(value)});
  }

  // Ends the first branch of a choice, and starts the second. Gives the jump that is to land after that.
  Index begin_second_branch(std::size_t to_second, Offset offset) {
    const Index to_end = emit(Op::jump, offset);
    land(to_second);
    return to_end;
  }

  void refuse_assignment() const {
    if (in_.at("=")) in_.fail("'=' is not an operator; compare with '=='");
  }

  void close_bracket(Emitted& /*inner*/) override {
    refuse_assignment();
    in_.expect(")");
  }

  // a && b is `a ? !!b : 0`, and a || b is `!a ? !!b : 1`.
  void before_operand(Use& use) override {
    if (use.op == Op::uniform) allow_draw(use.spelling, use.offset);
    if (use.op != Op::jump) return;
    if (use.spelling == "||") emit(Op::logical_not, use.offset);
    use.note = use.operands == 1 ? emit(Op::jump_if_zero, use.offset) : begin_second_branch(use.note, use.offset);
  }

  Emitted apply(const Use& use, Operands /*operands*/) override {
    if (use.spelling == "?") {
      land(use.note);
    } else if (use.op == Op::jump) {
      emit(Op::logical_not, use.offset);
      emit(Op::logical_not, use.offset);
      const Index to_end = begin_second_branch(use.note, use.offset);
      emit_literal(use.spelling == "&&" ? 0 : 1, use.offset);
      land(to_end);
    } else if (use.op != Op::literal) {
      emit(use.op, use.offset);
    }
    return {};
  }

  Emitted operand() override {
    const Offset offset = in_.offset();
    in_.at_number() ? number(offset) : named(in_.name("an expression"), offset);
    return {};
  }

  void number(Offset offset) {
    const Rational value = in_.number();
    if (!value.is_integer()) in_.fail(offset, fmt::format("variables hold integers, and {} is none", value.str()));
    emit_literal(value.numerator(), offset);
  }

  void named(const std::string& name, Offset offset) {
    if (name == "true" || name == "false") return emit_literal(name == "true" ? 1 : 0, offset);
    if (name == "unif") in_.expected("'('");
    if (name == "bernoulli" || name == "dist") {
      allow_draw(name, offset);
      in_.expect("(");
      name == "dist" ? weighted_arms(offset) : coin(offset);
      return in_.expect(")");
    }
    if (in_.at("(")) {
      const std::string hint =
          name == "uniform" ? "; did you mean 'unif'?" : suggestion(name, {"unif", "bernoulli", "dist"});
      in_.fail(offset, fmt::format("there is no function '{}'{}", name, hint));
    }
    emit(Op::variable, offset, names_.variable(name, offset).index);
  }

  void allow_draw(std::string_view name, Offset offset) {
    if (!place_.empty())
      in_.fail(offset, fmt::format("{} cannot sample; only an assignment can use '{}'", place_, name));
    result_.is_random = true;
  }

  void coin(Offset offset) {
    emit(Op::pick, offset, names_.two_outcomes());
    const Index to_one = emit(Op::jump, offset);
    emit_literal(0, offset);
    const Index to_end = begin_second_branch(to_one, offset);
    emit_literal(1, offset);
    land(to_end);
  }

  // The arms come first, and after them the draw with its table of jumps back to them.
  void weighted_arms(Offset offset) {
    const Index to_draw = emit(Op::jump, offset);
    std::vector<Chance> weights;
    std::vector<Offset> offsets;
    std::vector<Index> starts, exits;
    do {
      offsets.push_back(in_.offset());
      weights.push_back(names_.chance());
      in_.expect(":");
      starts.push_back(here());
      nested();
      exits.push_back(emit(Op::jump, offset));
    } while (in_.accept(",") && !in_.at(")"));
    if (!in_.at(")")) in_.expected("',' or ')'");

    land(to_draw);
    emit(Op::pick, offset, names_.add_distribution(std::move(weights), offsets, offset));
    for (const Index start : starts) emit(Op::jump, offset, start);
    for (const Index exit : exits) land(exit);
  }

  ExpressionParser& names_;
  std::string_view place_;
  Expression result_;
};

Expression ExpressionParser::integer(std::string_view place) { return IntegerReader(*this, place).compile(); }

// Reads probabilities, rates and the ends of ranges.
class ExpressionParser::ChanceReader : public ExpressionReader<Algebraic, Chance> {
 public:
  explicit ChanceReader(const ExpressionParser& names) : ExpressionReader(names.in_, chance_operators), names_(names) {}

 private:
  Chance operand() override {
    if (in_.at_number()) return in_.number();
    const Offset offset = in_.offset();
    const std::string name = in_.name("a number or a parameter");
    if (const auto found = names_.parameters_.find(name); found != names_.parameters_.end()) return found->second;

    if (names_.variables_.contains(name))
      in_.fail(offset, fmt::format("'{}' is a variable; only numbers and parameters can stand here", name));
    in_.fail(offset, fmt::format("there is no parameter '{}'{}", name, suggestion(name, keys_of(names_.parameters_))),
             {fmt::format("declare one at the top, as in: param {} in (0, 1);", name)});
  }

  void before_operand(Use& use) override {
    if (use.op == Algebraic::power && !in_.at_number()) in_.expected("a number");
  }

  Chance apply(const Use& use, Operands operands) override {
    Chance &a = operands.front(), &b = operands.back();
    const Offset at = use.offset;
    if (use.op == Algebraic::plus) return std::move(a);
    if (use.op == Algebraic::minus) return limited(std::move(a) * Chance(-1), at);
    if (use.op == Algebraic::add) return limited(std::move(a) + b, at);
    if (use.op == Algebraic::subtract) return limited(std::move(a) - b, at);
    if (use.op == Algebraic::multiply) return limited(std::move(a) * b, at);
    if (use.op == Algebraic::power) return power(a, *b.constant(), at);

    if (!b.constant()) in_.fail(at, "a probability is a polynomial: it cannot divide by a parameter");
    if (b.constant()->is_zero()) in_.fail(at, "division by zero");
    return limited(std::move(a) * Chance(1 / *b.constant()), at);
  }

  Chance power(const Chance& base, const Rational& exponent, Offset offset) const {
    if (!exponent.is_integer() || exponent > static_cast<slong>(max_degree))
      in_.fail(offset, fmt::format("an exponent must be a whole number from 0 to {}", max_degree));
    Chance result(1);
    for (slong i = 0; exponent > i; ++i) result = limited(std::move(result) * base, offset);
    return result;
  }

  Chance limited(Chance value, Offset offset) const {
    constexpr std::size_t max_length = 1'000'000;
    constexpr slong max_bits = slong{1} << 22;
    if (value.degree() > max_degree)
      in_.fail(offset, fmt::format("this polynomial's degree is beyond the limit of {}", max_degree));
    if (value.length() > max_length)
      in_.fail(offset, fmt::format("this polynomial is longer than the limit of {} operations", max_length));
    if (value.constant() && value.constant()->bits() > max_bits)
      in_.fail(offset, fmt::format("this number is larger than the limit of {} bits", max_bits));
    return value;
  }

  const ExpressionParser& names_;
};

Chance ExpressionParser::chance() { return ChanceReader(*this).read(); }

Rational ExpressionParser::constant(std::string_view what) {
  const Offset offset = in_.offset();
  const Chance value = chance();
  if (!value.constant()) in_.fail(offset, fmt::format("{} cannot depend on a parameter", what));
  return *value.constant();
}

Index ExpressionParser::two_outcomes() {
  const Offset offset = in_.offset();
  const Chance first = chance();
  return add_distribution({first, Chance(1) - first}, {offset, offset}, offset);
}

Index ExpressionParser::add_distribution(std::vector<Chance> weights, const std::vector<Offset>& offsets,
                                         Offset offset) {
  Distribution distribution{{}, offset};
  Chance sum;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const Rational* value = weights[i].constant();
    if (value && (*value < 0 || *value > 1))
      in_.fail(offsets[i], fmt::format("this probability is {}, which is not between 0 and 1", value->str()));
    sum = std::move(sum) + weights[i];
    distribution.chances.push_back(static_cast<Index>(program_.chances.size()));
    program_.chances.push_back(std::move(weights[i]));
  }
  if (sum.constant() && !sum.constant()->is_one())
    in_.fail(offset, fmt::format("these weights sum to {}, not to 1", sum.constant()->str()));
  program_.distributions.push_back(std::move(distribution));
  return static_cast<Index>(program_.distributions.size() - 1);
}

}  // namespace surely::delays
