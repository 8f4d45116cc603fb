#include "algebra/univariate.hpp"

#include "support/errors.hpp"

namespace surely {

#define SURELY_DEFINE_OWNED(prefix)                       \
  template <>                                             \
  void Owned<prefix##_struct>::start() {                  \
    prefix##_init(get());                                 \
  }                                                       \
  template <>                                             \
  void Owned<prefix##_struct>::copy(const Owned& other) { \
    prefix##_set(get(), other.get());                     \
  }                                                       \
  template <>                                             \
  void Owned<prefix##_struct>::finish() {                 \
    prefix##_clear(get());                                \
  }
SURELY_DEFINE_OWNED(fmpq_poly)
SURELY_DEFINE_OWNED(fmpz_poly)
SURELY_DEFINE_OWNED(arb_poly)
SURELY_DEFINE_OWNED(mag)
SURELY_DEFINE_OWNED(qqbar)

namespace {

template <class Operation, class... Operands>
RationalPolynomial computed(Operation operation, const Operands&... operands) {
  RationalPolynomial result;
  operation(result.get(), operands.get()...);
  return result;
}

}  // namespace

RationalPolynomial::RationalPolynomial(const std::vector<Rational>& coefficients) {
  for (std::size_t i = coefficients.size(); i-- > 0;) {
    fmpq_poly_set_coeff_fmpq(get(), static_cast<slong>(i), coefficients[i].get());
  }
}

RationalPolynomial::RationalPolynomial(const IntegerPolynomial& polynomial) {
  fmpq_poly_set_fmpz_poly(get(), polynomial.get());
}

RationalPolynomial RationalPolynomial::monomial(const Rational& coefficient, slong power) {
  RationalPolynomial result;
  fmpq_poly_set_coeff_fmpq(result.get(), power, coefficient.get());
  return result;
}

Rational RationalPolynomial::coefficient(slong power) const {
  Rational result;
  fmpq_poly_get_coeff_fmpq(result.get(), get(), power);
  return result;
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

Rational RationalPolynomial::operator()(const Rational& x) const {
  Rational result;
  fmpq_poly_evaluate_fmpq(result.get(), get(), x.get());
  return result;
}

Ball RationalPolynomial::operator()(const Ball& x) const {
  Ball result(0, x.precision());
  _arb_fmpz_poly_evaluate_arb(result.get(), get()->coeffs, get()->length, x.get(), x.precision());
  arb_div_fmpz(result.get(), result.get(), get()->den, x.precision());
  return result;
}

RationalPolynomial RationalPolynomial::operator()(const RationalPolynomial& x) const {
  return computed(fmpq_poly_compose, *this, x);
}

RationalPolynomial RationalPolynomial::derivative() const { return computed(fmpq_poly_derivative, *this); }

IntegerPolynomial RationalPolynomial::primitive() const {
  IntegerPolynomial result;
  fmpq_poly_get_numerator(result.get(), get());
  fmpz_poly_primitive_part(result.get(), result.get());
  return result;
}

std::vector<RationalPolynomial> RationalPolynomial::factors() const {
  if (degree() < 1) return {};
  fmpz_poly_factor_t found;
  fmpz_poly_factor_init(found);
  fmpz_poly_factor(found, primitive().get());
  std::vector<RationalPolynomial> result(found->num);
  for (slong i = 0; i < found->num; ++i) fmpq_poly_set_fmpz_poly(result[i].get(), found->p + i);
  fmpz_poly_factor_clear(found);
  return result;
}

RationalPolynomial operator+(const RationalPolynomial& a, const RationalPolynomial& b) {
  return computed(fmpq_poly_add, a, b);
}

RationalPolynomial operator-(const RationalPolynomial& a, const RationalPolynomial& b) {
  return computed(fmpq_poly_sub, a, b);
}

RationalPolynomial operator*(const RationalPolynomial& a, const RationalPolynomial& b) {
  return computed(fmpq_poly_mul, a, b);
}

RationalPolynomial operator*(const RationalPolynomial& a, const Rational& b) {
  return computed(fmpq_poly_scalar_mul_fmpq, a, b);
}

RationalPolynomial operator%(const RationalPolynomial& a, const RationalPolynomial& b) {
  ensure(!b.is_zero(), "a modulus is not zero");
  return computed(fmpq_poly_rem, a, b);
}

RationalPolynomial gcd(const RationalPolynomial& a, const RationalPolynomial& b) {
  return computed(fmpq_poly_gcd, a, b);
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
