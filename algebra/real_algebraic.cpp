#include "algebra/real_algebraic.hpp"

#include <algorithm>

#include "algebra/bracket.hpp"
#include "algebra/flint_faults.hpp"
#include "support/errors.hpp"

namespace surely {
namespace {

// Whether the number's polynomial has a root in its isolating interval, by the exact values at the two ends.
bool encloses_a_root(const qqbar_struct& number, const RationalPolynomial& polynomial) {
  if (polynomial.degree() == 1) return true;
  const arb_struct* isolating = acb_realref(QQBAR_ENCLOSURE(&number));
  Dyadic lower, upper;
  arb_get_lbound_arf(lower.get(), isolating, ARF_PREC_EXACT);
  arb_get_ubound_arf(upper.get(), isolating, ARF_PREC_EXACT);
  return polynomial(lower.rational().value()).sign() != polynomial(upper.rational().value()).sign();
}

}  // namespace

std::vector<RealAlgebraic> RealAlgebraic::roots(const RationalPolynomial& polynomial) {
  ensure(!polynomial.is_zero(), "a polynomial whose roots are sought is not zero");
  std::vector<RealAlgebraic> result;
  for (const RationalPolynomial& factor : polynomial.factors()) {
    const std::size_t first = result.size();
    qqbar_ptr all = _qqbar_vec_init(factor.degree());
    qqbar_roots_fmpz_poly(all, factor.primitive().get(), QQBAR_ROOTS_IRREDUCIBLE | QQBAR_ROOTS_UNSORTED);
    for (slong i = 0; i < factor.degree(); ++i) {
      if (qqbar_is_real(all + i)) qqbar_swap(result.emplace_back().value_.get(), all + i);
    }
    _qqbar_vec_clear(all, factor.degree());
    for (std::size_t i = first; i < result.size(); ++i)
      confirm_library(encloses_a_root(*result[i].value_.get(), factor));
  }
  std::ranges::sort(result);
  return result;
}

// Calcium wants a ball that holds no other root, real or complex. It has one once Newton's method contracts there.
RealAlgebraic RealAlgebraic::root_between(const RationalPolynomial& irreducible, const Rational& lower,
                                          const Rational& upper) {
  if (irreducible.degree() == 1) return -irreducible.coefficient(0) / irreducible.coefficient(1);
  Bracket bracket{lower, upper, irreducible(lower).sign()};
  ensure(irreducible(upper).sign() == -bracket.sign_below, "a polynomial changes sign at a simple root");
  RealAlgebraic result;
  qqbar_ptr value = result.value_.get();
  fmpz_poly_set(QQBAR_POLY(value), irreducible.primitive().get());
  for (Precision precision = 128;; precision = doubled(precision)) {
    bracket.refine([&](const Rational& x, Precision bits) { return irreducible(Ball(x, bits)); }, precision);
    acb_set_arb(QQBAR_ENCLOSURE(value), bracket.ball(precision).get());
    if (_qqbar_validate_uniqueness(QQBAR_ENCLOSURE(value), QQBAR_POLY(value), QQBAR_ENCLOSURE(value), 2 * precision)) {
      return result;
    }
  }
}

// One factor vanishes on the ball, and is monotone there.
RealAlgebraic RealAlgebraic::identify(const RationalPolynomial& polynomial,
                                      const std::function<Ball(Precision)>& evaluate) {
  std::vector<RationalPolynomial> factors = polynomial.factors();
  for (Precision precision = 128;; precision = doubled(precision)) {
    const Ball x = evaluate(precision);
    std::erase_if(factors, [&](const RationalPolynomial& factor) { return factor(x).sign().value_or(0) != 0; });
    ensure(!factors.empty(), "the number is a root of the polynomial");
    if (factors.size() > 1 || !arb_is_finite(x.get()) || factors[0].derivative()(x).sign().value_or(0) == 0) continue;
    const Ball wider(x.lower(), x.upper(), x.precision());
    if (factors[0].derivative()(wider).sign().value_or(0) == 0) continue;
    return root_between(factors[0], x.lower().rational().value(), x.upper().rational().value());
  }
}

RationalPolynomial RealAlgebraic::minimal_polynomial() const {
  return computed<RationalPolynomial>(fmpq_poly_set_fmpz_poly, QQBAR_POLY(value_.get()));
}

std::optional<Rational> RealAlgebraic::rational() const {
  if (degree() != 1) return {};
  return computed<Rational>(qqbar_get_fmpq, value_.get());
}

Ball RealAlgebraic::ball(Precision precision) const {
  Ball result(0, precision + 8);
  qqbar_get_arb_re(result.get(), value_.get(), precision + 8);
  return result;
}

Exact RealAlgebraic::exact(int digits) const {
  if (const auto value = rational()) return Exact::of(*value, digits);
  Exact result{enclose([&](Precision precision) { return ball(precision); }, digits), {}, closed_form(), {}};
  for (const Rational& c : minimal_polynomial().coefficients()) result.minimal_polynomial.push_back(c.numerator());
  return result;
}

RealAlgebraic RealAlgebraic::pow(slong exponent) const {
  if (exponent < 0) return 1 / pow(-exponent);
  require_right_products(degree() * degree());
  RealAlgebraic result;
  qqbar_pow_ui(result.value_.get(), value_.get(), static_cast<ulong>(exponent));
  return result;
}

RealAlgebraic RealAlgebraic::root(ulong index) const {
  ensure(sign() >= 0 && index > 0, "a real root is taken of a number that is not negative");
  require_right_products(degree() * static_cast<slong>(index));
  RealAlgebraic result;
  qqbar_root_ui(result.value_.get(), value_.get(), index);
  return result;
}

RealAlgebraic RealAlgebraic::combine(Operation operation, const RealAlgebraic& a, const RealAlgebraic& b) {
  require_right_products(a.degree() * b.degree());
  RealAlgebraic result;
  operation(result.value_.get(), a.value_.get(), b.value_.get());
  return result;
}

RealAlgebraic operator/(const RealAlgebraic& a, const RealAlgebraic& b) {
  ensure(!b.is_zero(), "a divisor is not zero");
  return RealAlgebraic::combine(qqbar_div, a, b);
}

}  // namespace surely
