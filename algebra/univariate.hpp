// Dense polynomials in one variable, with integer, rational or ball coefficients, as values.
#pragma once

#include <vector>

#include "algebra/ball.hpp"
#include "algebra/expr.hpp"

namespace surely {

using IntegerPolynomial = Owned<fmpz_poly_struct>;
using BallPolynomial = Owned<arb_poly_struct>;
using Magnitude = Owned<mag_struct>;  // an upper bound with 30 bits

class RationalPolynomial : public Owned<fmpq_poly_struct> {
 public:
  RationalPolynomial() = default;
  explicit RationalPolynomial(const std::vector<Rational>& coefficients);  // constant term first
  static RationalPolynomial monomial(const Rational& coefficient, slong power) {
    return computed<RationalPolynomial>(fmpq_poly_set_coeff_fmpq, power, coefficient.get());
  }

  slong degree() const { return fmpq_poly_degree(get()); }  // -1 for zero
  bool is_zero() const { return degree() < 0; }
  Rational coefficient(slong power) const { return computed<Rational>(fmpq_poly_get_coeff_fmpq, get(), power); }
  std::vector<Rational> coefficients() const;
  slong bits() const;  // of the largest numerator or the common denominator
  std::size_t hash() const;
  Expr expr(const Expr& variable) const;  // the highest power first

  Rational operator()(const Rational& x) const { return computed<Rational>(fmpq_poly_evaluate_fmpq, get(), x.get()); }
  Ball operator()(const Ball& x) const;
  RationalPolynomial operator()(const RationalPolynomial& x) const;
  RationalPolynomial derivative() const { return computed<RationalPolynomial>(fmpq_poly_derivative, get()); }
  IntegerPolynomial primitive() const;              // the multiple with coprime coefficients, the leading one positive
  std::vector<RationalPolynomial> factors() const;  // the distinct irreducible ones, primitive

  friend RationalPolynomial operator+(const RationalPolynomial& a, const RationalPolynomial& b);
  friend RationalPolynomial operator-(const RationalPolynomial& a, const RationalPolynomial& b);
  friend RationalPolynomial operator*(const RationalPolynomial& a, const RationalPolynomial& b);
  friend RationalPolynomial operator*(const RationalPolynomial& a, const Rational& b);
  friend RationalPolynomial operator%(const RationalPolynomial& a, const RationalPolynomial& b);
  friend RationalPolynomial gcd(const RationalPolynomial& a, const RationalPolynomial& b);  // monic
  friend bool operator==(const RationalPolynomial& a, const RationalPolynomial& b) {
    return fmpq_poly_equal(a.get(), b.get());
  }
};

Ball coefficient_of(const BallPolynomial& polynomial, slong power, Precision precision);

}  // namespace surely
