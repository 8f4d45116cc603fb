#include "algebra/ball.hpp"

#include "support/errors.hpp"

namespace surely {

Dyadic Dyadic::from(long double value) {
  MPFR_DECL_INIT(exact, 128);
  mpfr_set_ld(exact, value, MPFR_RNDN);
  ensure(!mpfr_nan_p(exact), "a bound is a number");
  Dyadic result;
  arf_set_mpfr(result.get(), exact);
  return result;
}

Dyadic Dyadic::below(const Rational& value, Precision precision) {
  Dyadic result;
  arf_set_fmpq(result.get(), value.get(), precision, ARF_RND_FLOOR);
  return result;
}

Dyadic Dyadic::above(const Rational& value, Precision precision) {
  Dyadic result;
  arf_set_fmpq(result.get(), value.get(), precision, ARF_RND_CEIL);
  return result;
}

Dyadic Dyadic::infinity() {
  Dyadic result;
  arf_pos_inf(result.get());
  return result;
}

std::optional<Rational> Dyadic::rational() const {
  if (!is_finite() || fmpz_bits(ARF_EXPREF(get())) > 26) return {};
  Rational result;
  arf_get_fmpq(result.get(), get());
  return result;
}

std::strong_ordering operator<=>(const Dyadic& a, const Rational& b) {
  Dyadic scaled;
  Dyadic numerator;
  arf_mul_fmpz(scaled.get(), a.get(), fmpq_denref(b.get()), ARF_PREC_EXACT, ARF_RND_DOWN);
  arf_set_fmpz(numerator.get(), fmpq_numref(b.get()));
  return scaled <=> numerator;
}

Ball::Ball(const Rational& value, Precision precision) : Ball() {
  precision_ = precision;
  arb_set_fmpq(get(), value.get(), precision);
}

Ball::Ball(const Dyadic& lower, const Dyadic& upper, Precision precision) : Ball() {
  precision_ = precision;
  arb_set_interval_arf(get(), lower.get(), upper.get(), precision);
}

Dyadic Ball::lower() const {
  Dyadic bound;
  arb_get_lbound_arf(bound.get(), get(), precision_ + 32);
  if (!bound.is_finite()) arf_neg_inf(bound.get());
  return bound;
}

Dyadic Ball::upper() const {
  Dyadic bound;
  arb_get_ubound_arf(bound.get(), get(), precision_ + 32);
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

Ball& Ball::operator+=(const Ball& other) {
  arb_add(get(), get(), other.get(), widen(other));
  return *this;
}

Ball& Ball::operator-=(const Ball& other) {
  arb_sub(get(), get(), other.get(), widen(other));
  return *this;
}

Ball& Ball::operator*=(const Ball& other) {
  arb_mul(get(), get(), other.get(), widen(other));
  return *this;
}

Ball& Ball::operator/=(const Ball& other) {
  arb_div(get(), get(), other.get(), widen(other));
  return *this;
}

}  // namespace surely
