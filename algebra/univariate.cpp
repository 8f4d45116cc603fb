#include "algebra/univariate.hpp"

#include "algebra/flint_faults.hpp"
#include "support/errors.hpp"

namespace surely {

namespace {

// It borrows the coefficients, and is only for reading.
fmpz_poly_struct numerator_of(const RationalPolynomial& polynomial) {
  return {polynomial.get()->coeffs, polynomial.get()->alloc, polynomial.get()->length};
}

RationalPolynomial over(const IntegerPolynomial& numerator, const Integer& denominator) {
  auto result = computed<RationalPolynomial>(fmpq_poly_set_fmpz_poly, numerator.get());
  fmpz_set(result.get()->den, denominator.get());
  fmpq_poly_canonicalise(result.get());
  return result;
}

// By the schoolbook, or as one product of two integers. FLINT's own choice of method is faulty (flint_faults.hpp).
IntegerPolynomial plain_product(const fmpz_poly_struct& a, const fmpz_poly_struct& b) {
  const auto multiply = std::min(a.length, b.length) < 8 ? fmpz_poly_mul_classical : fmpz_poly_mul_KS;
  return computed<IntegerPolynomial>(multiply, &a, &b);
}

// All the powers share one chain of squarings.
IntegerPolynomial multiplied_out(const fmpz_poly_factor_struct& factors) {
  auto result = computed<IntegerPolynomial>(fmpz_poly_one);
  for (int bit = FLINT_BITS - 2; bit >= 0; --bit) {
    if (!fmpz_poly_is_one(result.get())) result = plain_product(*result.get(), *result.get());
    for (slong i = 0; i < factors.num; ++i) {
      if (factors.exp[i] >> bit & 1) result = plain_product(*result.get(), factors.p[i]);
    }
  }
  return result;
}

}  // namespace

RationalPolynomial::RationalPolynomial(const std::vector<Rational>& coefficients) {
  for (std::size_t i = coefficients.size(); i-- > 0;) {
    fmpq_poly_set_coeff_fmpq(get(), static_cast<slong>(i), coefficients[i].get());
  }
}

std::vector<Rational> RationalPolynomial::coefficients() const {
  std::vector<Rational> result;
  for (slong power = 0; power <= degree(); ++power) result.push_back(coefficient(power));
  return result;
}

slong RationalPolynomial::bits() const {
  return std::max(std::abs(_fmpz_vec_max_bits(get()->coeffs, get()->length)),
                  static_cast<slong>(fmpz_bits(get()->den)));
}

std::size_t RationalPolynomial::hash() const {
  std::size_t result = Integer::from(get()->den).hash();
  for (slong i = 0; i <= degree(); ++i) result = result * 1'000'003 + Integer::from(get()->coeffs + i).hash();
  return result;
}

Ball RationalPolynomial::operator()(const Ball& x) const {
  Ball result(0, x.precision());
  _arb_fmpz_poly_evaluate_arb(result.get(), get()->coeffs, get()->length, x.get(), x.precision());
  arb_div_fmpz(result.get(), result.get(), get()->den, x.precision());
  return result;
}

// Horner's rule in integers: each step leaves a further power of x's denominator to divide by at the end.
RationalPolynomial RationalPolynomial::operator()(const RationalPolynomial& x) const {
  IntegerPolynomial sum;
  Integer scale = 1, constant;
  for (slong power = degree(); power >= 0; --power) {
    sum = plain_product(*sum.get(), numerator_of(x));
    fmpz_poly_get_coeff_fmpz(constant.get(), sum.get(), 0);
    fmpz_addmul(constant.get(), get()->coeffs + power, scale.get());
    fmpz_poly_set_coeff_fmpz(sum.get(), 0, constant.get());
    fmpz_mul(scale.get(), scale.get(), power > 0 ? x.get()->den : get()->den);
  }
  return over(sum, scale);
}

IntegerPolynomial RationalPolynomial::primitive() const {
  auto result = computed<IntegerPolynomial>(fmpq_poly_get_numerator, get());
  fmpz_poly_primitive_part(result.get(), result.get());
  return result;
}

std::vector<RationalPolynomial> RationalPolynomial::factors() const {
  if (degree() < 1) return {};
  require_right_products(degree());

  const IntegerPolynomial whole = primitive();
  fmpz_poly_factor_t found;
  fmpz_poly_factor_init(found);
  fmpz_poly_factor(found, whole.get());
  std::vector<RationalPolynomial> result(found->num);
  for (slong i = 0; i < found->num; ++i) fmpq_poly_set_fmpz_poly(result[i].get(), found->p + i);
  const IntegerPolynomial product = multiplied_out(*found);
  fmpz_poly_factor_clear(found);

  confirm_library(fmpz_poly_equal(product.get(), whole.get()));
  return result;
}

RationalPolynomial operator+(const RationalPolynomial& a, const RationalPolynomial& b) {
  return computed<RationalPolynomial>(fmpq_poly_add, a.get(), b.get());
}

RationalPolynomial operator-(const RationalPolynomial& a, const RationalPolynomial& b) {
  return computed<RationalPolynomial>(fmpq_poly_sub, a.get(), b.get());
}

RationalPolynomial operator*(const RationalPolynomial& a, const RationalPolynomial& b) {
  const auto denominator = computed<Integer>(fmpz_mul, a.get()->den, b.get()->den);
  return over(plain_product(numerator_of(a), numerator_of(b)), denominator);
}

RationalPolynomial operator*(const RationalPolynomial& a, const Rational& b) {
  return computed<RationalPolynomial>(fmpq_poly_scalar_mul_fmpq, a.get(), b.get());
}

RationalPolynomial operator%(const RationalPolynomial& a, const RationalPolynomial& b) {
  ensure(!b.is_zero(), "a modulus is not zero");

  // Long division in integers scales the dividend by a power of the divisor's leading coefficient.
  const fmpz_poly_struct dividend = numerator_of(a), divisor = numerator_of(b);
  IntegerPolynomial quotient, remainder;
  ulong scalings = 0;
  fmpz_poly_pseudo_divrem_basecase(quotient.get(), remainder.get(), &scalings, &dividend, &divisor);

  auto denominator = computed<Integer>(fmpz_pow_ui, divisor.coeffs + b.degree(), scalings);
  fmpz_mul(denominator.get(), denominator.get(), a.get()->den);
  return over(remainder, denominator);
}

RationalPolynomial gcd(const RationalPolynomial& a, const RationalPolynomial& b) {
  require_right_products(std::max(a.degree(), b.degree()));
  return computed<RationalPolynomial>(fmpq_poly_gcd, a.get(), b.get());
}

Ball coefficient_of(const BallPolynomial& polynomial, slong power, Precision precision) {
  Ball result(0, precision);
  arb_poly_get_coeff_arb(result.get(), polynomial.get(), power);
  return result;
}

Expr RationalPolynomial::expr(const Expr& variable) const {
  Expr::Parts terms;
  for (slong power = degree(); power >= 0; --power)
    terms.push_back(Expr::product({coefficient(power), Expr::power(variable, power)}));
  return Expr::sum(terms);
}

}  // namespace surely
