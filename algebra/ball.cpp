#include "algebra/ball.hpp"

#include <algorithm>

#include "support/errors.hpp"

namespace surely {

Dyadic Dyadic::from(long double value) {
  MPFR_DECL_INIT(exact, 128);
  mpfr_set_ld(exact, value, MPFR_RNDN);
  ensure(!mpfr_nan_p(exact), "a bound is a number");
  return computed<Dyadic>(arf_set_mpfr, exact);
}

Dyadic Dyadic::below(const Rational& value, Precision precision) {
  return computed<Dyadic>(arf_set_fmpq, value.get(), precision, ARF_RND_FLOOR);
}

Dyadic Dyadic::above(const Rational& value, Precision precision) {
  return computed<Dyadic>(arf_set_fmpq, value.get(), precision, ARF_RND_CEIL);
}

std::optional<Rational> Dyadic::rational() const {
  if (!is_finite() || fmpz_bits(ARF_EXPREF(get())) > 26) return {};
  return computed<Rational>(arf_get_fmpq, get());
}

std::strong_ordering operator<=>(const Dyadic& a, const Rational& b) {
  // Multiplying out is exact, and needs no fraction with a huge power of two.
  const auto scaled = computed<Dyadic>(arf_mul_fmpz, a.get(), fmpq_denref(b.get()), ARF_PREC_EXACT, ARF_RND_DOWN);
  return scaled <=> computed<Dyadic>(arf_set_fmpz, fmpq_numref(b.get()));
}

Ball::Ball(const Rational& value, Precision precision) : precision_(precision) {
  arb_set_fmpq(get(), value.get(), precision);
}

Ball::Ball(const Dyadic& lower, const Dyadic& upper, Precision precision) : precision_(precision) {
  arb_set_interval_arf(get(), lower.get(), upper.get(), precision);
}

Dyadic Ball::lower() const {
  auto bound = computed<Dyadic>(arb_get_lbound_arf, get(), precision_ + 32);
  if (!bound.is_finite()) arf_neg_inf(bound.get());
  return bound;
}

Dyadic Ball::upper() const {
  const auto bound = computed<Dyadic>(arb_get_ubound_arf, get(), precision_ + 32);
  return bound.is_finite() ? bound : Dyadic::infinity();
}

std::optional<int> Ball::sign() const {
  if (arb_is_zero(get())) return 0;
  if (arb_is_positive(get())) return 1;
  if (arb_is_negative(get())) return -1;
  return {};
}

Ball Ball::exp() const {
  Ball result = *this;
  arb_exp(result.get(), get(), precision_);
  return result;
}

Ball Ball::operator-() const {
  Ball result = *this;
  arb_neg(result.get(), get());
  return result;
}

Ball& Ball::apply(void (*operation)(arb_ptr, arb_srcptr, arb_srcptr, slong), const Ball& other) {
  precision_ = std::max(precision_, other.precision_);
  operation(get(), get(), other.get(), precision_);
  return *this;
}

}  // namespace surely
