#include "algebra/bracket.hpp"

#include <algorithm>

#include "support/errors.hpp"
#include "support/stop.hpp"

namespace surely {
namespace {

// Which of the 2^gain - 1 inner grid points is nearest to the secant's root.
Integer secant_index(const Ball& at_lower, const Ball& at_upper, slong gain) {
  Ball share = at_lower;
  Ball other = at_upper;
  mag_zero(arb_radref(share.get()));
  mag_zero(arb_radref(other.get()));
  share /= share - other;
  arf_ptr middle = arb_midref(share.get());
  if (!arf_is_finite(middle) || arf_sgn(middle) < 0 || arf_cmp_si(middle, 1) > 0) arf_set_d(middle, 0.5);
  arf_mul_2exp_si(middle, middle, gain);
  const auto index = computed<Integer>(arf_get_fmpz, middle, ARF_RND_NEAR);
  return std::clamp(index, Integer(1), Rational(2).pow(gain).numerator() - 1);
}

// A power of two halfway between the sizes of ends that are many orders apart. Zero counts as ever further away.
std::optional<Rational> geometric_middle(const Rational& lower, const Rational& upper) {
  if (lower.sign() * upper.sign() < 0) return {};
  const Rational near_end = std::min(lower.abs(), upper.abs());
  const slong far = binary_exponent(std::max(lower.abs(), upper.abs()));
  if (far < -max_precision) throw LimitReached("a root is nearer to 0 than 2^-16777216");
  const slong near = near_end.is_zero() ? std::min<slong>(3 * far, 0) : binary_exponent(near_end);
  if (far - near < 10) return {};
  return Rational(2).pow((near + far) / 2) * (lower + upper).sign();
}

}  // namespace

Precision doubled(Precision precision) {
  stop_if_told();
  if (precision >= max_precision) throw LimitReached("a sign needs more than 2^24 bits of precision");
  return 2 * precision;
}

slong binary_exponent(const Rational& value) {
  return value.is_zero() ? 0 : value.numerator().bits() - value.denominator().bits();
}

Rational simple_inside(const Rational& lower, const Rational& upper) {
  const Rational margin = (upper - lower) / 4;
  return simplest_between(lower + margin, upper - margin);
}

void Bracket::narrow(const Function& function) {
  const Rational start = lower;
  const Rational width = upper - lower;
  const slong size = binary_exponent(std::max(lower.abs(), upper.abs()));
  const Precision precision =
      guard + gain + std::max<slong>(size, 0) + std::max<slong>(0, size - binary_exponent(width));
  const auto try_cut = [&](const Rational& point, Precision bits) {
    if (!holds(point)) return true;
    const int sign = function(point, bits).sign().value_or(0);
    if (sign != 0) cut(point, sign);
    return sign != 0;
  };

  // While the ends are many orders apart, halving the exponent gains more than any secant.
  if (const auto point = geometric_middle(lower, upper)) {
    while (!try_cut(*point, precision + guard) && !try_cut(*point * 2, precision + guard)) guard = doubled(guard);
    return;
  }

  // Cut on both sides of the grid point that the secant suggests. If the root is between, the grid can be finer.
  const Rational step = width / Rational(2).pow(gain);
  const Rational guess = start + step * secant_index(function(lower, precision), function(upper, precision), gain);
  const bool below_known = try_cut(guess - step, precision);
  if (!try_cut(guess + step, precision) || !below_known) guard += 32 + guard / 4;
  if (upper - lower <= step * 2) {
    gain *= 2;
    return;
  }

  gain = std::max<slong>(2, gain / 2);
  // At most one of two points is the root, so enough precision finds a sign.
  while ((upper - lower) * 8 > width * 7) {
    if (!try_cut(start + width * Rational(3, 8), precision + guard) &&
        !try_cut(start + width * Rational(5, 8), precision + guard)) {
      guard = doubled(guard);
    }
  }
}

void Bracket::refine(const Function& function, Precision accuracy) {
  while (true) {
    const slong size = holds(0) ? 0 : binary_exponent(std::max(lower.abs(), upper.abs()));
    const slong missing = binary_exponent(upper - lower) - size + accuracy + 3;
    if (missing <= 0) return;
    gain = std::min(gain, missing + 2);
    narrow(function);
  }
}

Ball Bracket::ball(Precision precision) const {
  return {Dyadic::below(lower, precision + 8), Dyadic::above(upper, precision + 8), precision};
}

}  // namespace surely
