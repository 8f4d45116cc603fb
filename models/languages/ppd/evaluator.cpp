#include "models/languages/ppd/evaluator.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "support/idioms.hpp"

namespace surely::delays {
namespace {

using Op = Expression::Op;

bool compares(Op op, int sign) {
  if (sign < 0) return op == Op::less || op == Op::at_most || op == Op::unequal;
  if (sign > 0) return op == Op::greater || op == Op::at_least || op == Op::unequal;
  return op == Op::at_most || op == Op::at_least || op == Op::equal;
}

// On words or by GMP, because FLINT's bit operations can leave a small number in a form that compares wrongly.
Integer combine_bits(Op op, Integer left, const Integer& right) {
  if (const auto a = left.small(), b = right.small(); a && b)
    return op == Op::bit_and ? *a & *b : op == Op::bit_or ? *a | *b : *a ^ *b;

  mpz_t a, b;
  mpz_inits(a, b, nullptr);
  fmpz_get_mpz(a, left.get());
  fmpz_get_mpz(b, right.get());
  (op == Op::bit_and ? mpz_and : op == Op::bit_or ? mpz_ior : mpz_xor)(a, a, b);
  fmpz_set_mpz(left.get(), a);
  mpz_clears(a, b, nullptr);
  return left;
}

void scale(Value& value, const Rational& factor) {
  value.base *= factor;
  if (value.grows()) value.growth = value.growth * factor;
}

Value difference(const Value& a, const Value& b) {
  return a.grows() || b.grows() ? Value{a.base - b.base, a.growth - b.growth} : Value{a.base - b.base};
}

// A value rounds alike for all n if its growth is always whole.
void require_whole_growth(const Value& value) {
  if (const Integer period = Integer::from(fmpq_poly_denref(value.growth.get())); period != 1)
    throw Irregular{0, period};
}

// Then it has that sign for every n from the start on.
bool has_one_sign(const RationalPolynomial& polynomial, const Integer& start) {
  const auto shifted = polynomial(RationalPolynomial({start, 1})).coefficients();
  const int sign = shifted.back().sign();
  return shifted[0].sign() == sign && std::ranges::none_of(shifted, [&](auto& each) { return each.sign() == -sign; });
}

}  // namespace

Integer EveryDraw::below(const Integer& count, Offset offset) {
  if (count > static_cast<slong>(max_outcomes)) too_many(offset);
  weight_.factor /= count;
  return turn(static_cast<Index>(*count.small()), [](Index) { return true; });
}

Index EveryDraw::outcome(const Distribution& distribution) {
  const auto value = [&](Index k) { return program_.chances[distribution.chances[k]].constant(); };
  const Index drawn = turn(distribution.chances.size(), [&](Index k) { return !value(k) || !value(k)->is_zero(); });
  if (const Index chance = distribution.chances[drawn]; !value(drawn)) {
    weight_.chances.insert(std::ranges::upper_bound(weight_.chances, chance), chance);
  } else {
    weight_.factor *= *value(drawn);
  }
  return drawn;
}

Index EveryDraw::outcome(std::span<const Rational> weights) {
  const Index drawn = turn(weights.size(), [&](Index k) { return !weights[k].is_zero(); });
  weight_.factor *= weights[drawn];
  return drawn;
}

// Outcomes of probability zero are passed over, and the wheel ends at the last possible one.
Index EveryDraw::turn(Index count, const std::function<bool(Index)>& is_possible) {
  if (used_ == wheels_.size()) wheels_.push_back({0, count});
  Wheel& wheel = wheels_[used_++];
  while (!is_possible(wheel.position)) ++wheel.position;
  while (!is_possible(wheel.count - 1)) --wheel.count;
  return wheel.position;
}

bool EveryDraw::advance(Offset offset) {
  if (++sequences_ > max_outcomes) too_many(offset);
  while (!wheels_.empty() && ++wheels_.back().position == wheels_.back().count) wheels_.pop_back();
  used_ = 0;
  weight_ = {};
  return !wheels_.empty();
}

void EveryDraw::too_many(Offset offset) const {
  throw LimitReached(fmt::format("the assignment at line {} has more outcomes than the limit of {}",
                                 program_.source->place(offset).line, max_outcomes));
}

Value Value::of(const RationalPolynomial& polynomial) {
  const Rational base = polynomial.coefficient(0);
  return {base, polynomial - RationalPolynomial::monomial(base, 0)};
}

int Value::sign() const {
  if (!grows() || has_one_sign(polynomial(), 0)) return base.sign();

  // Once the coefficients of a shift have one sign, so have those of every later shift.
  Integer early = 0, late = 1;
  for (; !has_one_sign(polynomial(), late); late = late + late) early = late;
  while (late - early > 1) {
    const Integer middle = Rational(early + late, 2).floor();
    (has_one_sign(polynomial(), middle) ? late : early) = middle;
  }
  throw Irregular{late};
}

const Rational& Value::constant() const {
  if (grows()) throw Irregular();
  return base;
}

Rational Value::slope() const {
  if (growth.degree() > 1) throw Irregular();
  return growth.coefficient(1);
}

Integer Evaluator::value(const Expression& expression, const Values& values, Dice* dice) {
  const Value result = along(expression, values, {}, dice);
  return result.base.is_integer() ? result.base.numerator() : result.base.sign();  // only a test can be a fraction
}

Value Evaluator::along(const Expression& expression, const Values& values, const Values& direction, Dice* dice) {
  source_ = expression.source.get();
  dice_ = dice;
  stack_.clear();
  for (std::size_t next = 0; next < expression.code.size();) {
    const Step& step = expression.code[next++];
    switch (step.op) {
      case Op::literal:
        stack_.push_back({step.value});
        break;
      case Op::variable:
        stack_.push_back({values[step.operand]});
        if (!direction.empty()) stack_.back().growth = RationalPolynomial::monomial(direction[step.operand], 1);
        break;
      case Op::jump:
        next = step.operand;
        break;
      case Op::jump_if_zero:
        if (take_last(stack_).sign() == 0) next = step.operand;
        break;
      case Op::pick:
        next += pick(step);
        break;
      case Op::select:
      case Op::mix:
        break;
      default:
        if (step.arity == 1) {
          apply(step, stack_.back());
        } else {
          apply(step, stack_[stack_.size() - 2], stack_.back());
          stack_.pop_back();
        }
    }
  }
  return std::move(stack_.back());
}

void Evaluator::apply(const Step& step, Value& operand) const {
  if (step.op >= Op::whole) return guard(step, operand);
  if (step.op == Op::logical_not) {
    operand = {operand.sign() == 0};
    return;
  }
  scale(operand, step.op == Op::absolute ? operand.sign() : -1);
  if (step.op == Op::complement) operand.base -= 1;
}

void Evaluator::apply(const Step& step, Value& left, const Value& right) const {
  switch (step.op) {
    case Op::add:
      left.base += right.base;
      if (right.grows()) left.growth = left.growth + right.growth;
      return;
    case Op::subtract:
      left = difference(left, right);
      return;
    case Op::multiply:
      return multiply(step, left, right);
    case Op::divide:
    case Op::exact_divide:
    case Op::remainder:
      return divide(step, left, right.constant());
    case Op::power:
      return raise(step, left, whole(step, right));
    case Op::shift_left:
    case Op::shift_right:
      return shift(step, left, whole(step, right));
    case Op::minimum:
    case Op::maximum:
      if ((difference(left, right).sign() < 0) == (step.op == Op::maximum)) left = right;
      return;
    case Op::bit_and:
    case Op::bit_xor:
    case Op::bit_or:
      left = {combine_bits(step.op, whole(step, left), whole(step, right))};
      return;
    case Op::uniform:
    case Op::binomial:
      return draw(step, left, right);
    default:
      left = {compares(step.op, difference(left, right).sign())};
  }
}

void Evaluator::guard(const Step& step, const Value& value) const {
  if (step.op == Op::success && probability(step, value).is_zero())
    fail(step, "samples geometric(0)", "which has no value");
  if (step.op == Op::cost && value.sign() < 0) fail(step, "ticks " + value.base.str(), "and a cost is not negative");
  if (step.op >= Op::cost) return;

  const auto refuse = [&](const std::string& why) {
    if (step.operand == no_index) source_->fail(step.offset, "this can be " + value.base.str() + ", " + why);
    fail(step, fmt::format("stores {} in '{}'", value.base.str(), program_.variables[step.operand]), why);
  };
  if (step.op == Op::whole) {
    require_whole_growth(value);
    if (!value.base.is_integer()) refuse("which is no integer");
    return;
  }
  if (difference(value, {step.value}).sign() == (step.op == Op::not_below ? -1 : 1))
    refuse(fmt::format("whose {} value is {}", step.op == Op::not_below ? "least" : "greatest", step.value.str()));
}

void Evaluator::draw(const Step& step, Value& left, const Value& right) const {
  if (step.op == Op::uniform) {
    const Integer span = whole(step, difference(right, left));
    if (span.sign() < 0)
      fail(step, fmt::format("samples unif({}, {})", left.base.str(), right.base.str()), "which is empty");
    left.base += dice_->below(span + 1, step.offset);
    return;
  }

  const Integer trials = whole(step, left);
  const Rational& success = probability(step, right);
  if (trials.sign() < 0) fail(step, "samples a binomial of " + trials.str() + " trials");
  if (trials > max_trials)
    throw LimitReached(fmt::format("a binomial has more trials than the limit of {}", max_trials));
  if (success.is_one()) return;

  const slong count = *trials.small();
  const Rational odds = success / (1 - success);
  std::vector<Rational> weights{(1 - success).pow(count)};
  for (slong k = 1; k <= count; ++k) weights.push_back(weights.back() * odds * Rational(count - k + 1, k));
  left = {dice_->outcome(weights)};
}

Index Evaluator::pick(const Step& step) {
  if (step.operand != no_index) return dice_->outcome(program_.distributions[step.operand]);

  std::vector<Rational> weights(step.arity);
  Rational sum;
  for (Index k = step.arity; k-- > 0; stack_.pop_back()) sum += weights[k] = probability(step, stack_.back());
  if (!sum.is_one()) fail(step, "draws by weights that sum to " + sum.str());
  return dice_->outcome(weights);
}

void Evaluator::multiply(const Step& step, Value& left, const Value& right) const {
  constexpr slong max_degree = 32;
  check_size(step, left.base.bits() + right.base.bits());
  if (!right.grows()) return scale(left, right.base);
  if (left.growth.degree() + right.growth.degree() > max_degree) throw Irregular();
  left = Value::of(left.polynomial() * right.polynomial());
}

void Evaluator::divide(const Step& step, Value& left, const Rational& divisor) const {
  if (divisor.is_zero()) fail(step, "divides by zero");
  Value quotient = left;
  scale(quotient, 1 / divisor);
  if (step.op != Op::exact_divide) {
    require_whole_growth(quotient);
    quotient.base = quotient.base.floor();
  }
  left = step.op == Op::remainder ? Value{left.base - quotient.base * divisor} : std::move(quotient);
}

void Evaluator::raise(const Step& step, Value& base, const Integer& exponent) const {
  if (exponent.sign() < 0 && base.constant().is_zero()) fail(step, "divides by zero");
  check_size(step, Rational(exponent).abs() * std::max<slong>(base.base.bits(), 1));
  if (!base.grows()) {
    base.base = base.base.pow(*exponent.small());
    return;
  }
  const Value factor = std::exchange(base, {1});
  for (slong i = 0; i < *exponent.small(); ++i) multiply(step, base, factor);
}

void Evaluator::shift(const Step& step, Value& left, const Integer& places) const {
  if (places.sign() < 0) fail(step, "shifts by " + places.str(), "which is negative");
  if (!left.grows() && left.base.is_zero()) return;
  if (step.op == Op::shift_right && !left.grows()) {
    left.base = (left.base / Rational(2).pow(*std::min(places, Integer(left.base.bits())).small())).floor();
    return;
  }

  check_size(step, places + left.base.bits());
  const Rational factor = Rational(2).pow(*places.small());
  step.op == Op::shift_left ? scale(left, factor) : divide(step, left, factor);
}

Integer Evaluator::whole(const Step& step, const Value& value) const {
  if (!value.constant().is_integer()) fail(step, "meets " + value.base.str(), "where it needs an integer");
  return value.base.numerator();
}

const Rational& Evaluator::probability(const Step& step, const Value& value) const {
  if (value.constant() < 0 || value.base > 1)
    fail(step, "meets the probability " + value.base.str(), "which is not between 0 and 1");
  return value.base;
}

void Evaluator::check_size(const Step& step, const Rational& bits) const {
  if (bits <= max_bits) return;
  throw LimitReached(
      fmt::format("a value at line {} grows beyond the limit of {} bits", source_->place(step.offset).line, max_bits));
}

void Evaluator::fail(const Step& step, const std::string& deed, const std::string& why) const {
  source_->fail(step.offset, fmt::format("a run of the program {} here{}{}", deed, why.empty() ? "" : ", ", why));
}

}  // namespace surely::delays
