#include "models/forms/decisions/valuation.hpp"

#include "models/forms/decisions/waiting.hpp"
#include "support/parallel.hpp"
#include "support/progress.hpp"

namespace surely::delays {
namespace {

// About how many digits its closed form has.
slong length_of(const ExpConstant& value) {
  slong bits = 0;
  for (const auto& term : value.terms()) bits += 2 * term.coefficient.bits() + term.exponent.bits() + 30;
  return bits * 3 / 10;
}

std::optional<Rational> rational_ratio(const ExpConstant& above, const ExpConstant& below) {
  if (above.is_zero()) return Rational(0);
  if (above.terms().size() != below.terms().size()) return {};
  Rational ratio = above.terms().front().coefficient / below.terms().front().coefficient;
  if (above != below * ratio) return {};
  return ratio;
}

}  // namespace

int sign_of_products(const ExpConstant& a, const ExpConstant& b, const ExpConstant& c, const ExpConstant& d) {
  if (c.is_zero() || d.is_zero()) return a.sign() * b.sign();
  if (a.is_zero() || b.is_zero()) return c.sign() * d.sign();
  for (const Precision bits : {128, 2048}) {
    const Ball sum = a.accurate_ball(bits) * b.accurate_ball(bits) + c.accurate_ball(bits) * d.accurate_ball(bits);
    if (const auto sign = sum.sign()) return *sign;
  }
  return (a * b + c * d).sign();
}

Ball weighted_sum(const Mass& mass, const std::vector<Ball>& values, Precision precision) {
  Ball sum(0, precision);
  for (const auto& [node, amount] : mass)
    arb_addmul(sum.get(), Ball(amount, precision).get(), values[node].get(), precision);
  return sum;
}

int Conditional::compare(const Rational& other) const { return (ended - accepted() * other).sign(); }

int Conditional::compare(const Conditional& other) const {
  return sign_of_products(ended - other.ended, other.accepted(), other.ended, violated - other.violated);
}

Expr Conditional::expr() const {
  if (const auto value = rational_ratio(ended, accepted())) return *value;
  return Expr::quotient(ended.expr(), accepted().expr());
}

Number Conditional::number(int digits, bool insists_on_exact) const {
  constexpr slong short_length = 4000;
  const ExpConstant below = accepted();
  if (const auto value = rational_ratio(ended, below)) return Exact::of(*value, digits);
  Enclosure enclosure = enclose(
      [&](Precision precision) { return ended.accurate_ball(precision) / below.accurate_ball(precision); }, digits);
  enclosure.upper = std::min(enclosure.upper, Dyadic::from(1));
  if (!insists_on_exact && length_of(ended) + length_of(violated) > short_length) return enclosure;
  return Exact{std::move(enclosure), {}, expr(), {}};
}

EndingValues::EndingValues(const Arena& arena, const Rational& bound) : arena_(arena), weights_(arena.first_inner()) {
  const Phase phase("waiting times");
  parallel_for(arena.endings.size(), [&](std::size_t i) { weights_[i + 1] = in_time(arena.endings[i], bound); });
}

Conditional EndingValues::of(const Mass& mass) const {
  std::vector<ExpConstant::Term> ended, violated;
  for (const auto& [node, amount] : mass) {
    auto& terms = arena_.ending(node).is_violation ? violated : ended;
    for (const auto& term : weights_[node].terms()) terms.push_back({term.exponent, term.coefficient * amount});
  }
  return {ExpConstant(std::move(ended)), ExpConstant(std::move(violated))};
}

const std::vector<Ball>& EndingValues::balls(Precision precision) {
  const Phase phase("waiting times");
  const bool is_first = balls_.empty();
  balls_.resize(weights_.size());
  parallel_for(weights_.size(), [&](std::size_t node) {
    if (is_first || arb_rel_accuracy_bits(balls_[node].get()) < precision)
      balls_[node] = weights_[node].accurate_ball(precision);
  });
  return balls_;
}

}  // namespace surely::delays
