// Dense polynomials in one variable, with integer, rational or ball coefficients, as values.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "algebra/ball.hpp"
#include "algebra/expr.hpp"

namespace surely {

// Owns one FLINT object. The specialisations of its three steps are in univariate.cpp.
template <class Struct>
class Owned {
 public:
  Owned() { start(); }
  Owned(const Owned& other) : Owned() { copy(other); }
  Owned(Owned&& other) noexcept : Owned() { std::swap(value_, other.value_); }
  Owned& operator=(const Owned& other) {
    copy(other);
    return *this;
  }
  Owned& operator=(Owned&& other) noexcept {
    std::swap(value_, other.value_);
    return *this;
  }
  ~Owned() { finish(); }

  Struct* get() { return &value_; }
  const Struct* get() const { return &value_; }

 private:
  void start();
  void copy(const Owned& other);
  void finish();

  Struct value_;
};

#define SURELY_DECLARE_OWNED(Struct)            \
  template <>                                   \
  void Owned<Struct>::start();                  \
  template <>                                   \
  void Owned<Struct>::copy(const Owned& other); \
  template <>                                   \
  void Owned<Struct>::finish()
SURELY_DECLARE_OWNED(fmpq_poly_struct);
SURELY_DECLARE_OWNED(fmpz_poly_struct);
SURELY_DECLARE_OWNED(arb_poly_struct);
SURELY_DECLARE_OWNED(mag_struct);
SURELY_DECLARE_OWNED(qqbar_struct);
#undef SURELY_DECLARE_OWNED

using IntegerPolynomial = Owned<fmpz_poly_struct>;
using BallPolynomial = Owned<arb_poly_struct>;
using Magnitude = Owned<mag_struct>;  // an upper bound with 30 bits

class RationalPolynomial : public Owned<fmpq_poly_struct> {
 public:
  RationalPolynomial() = default;
  explicit RationalPolynomial(const std::vector<Rational>& coefficients);  // constant term first
  explicit RationalPolynomial(const IntegerPolynomial& polynomial);
  static RationalPolynomial monomial(const Rational& coefficient, slong power);

  slong degree() const { return fmpq_poly_degree(get()); }  // -1 for zero
  bool is_zero() const { return degree() < 0; }
  Rational coefficient(slong power) const;
  std::vector<Rational> coefficients() const;
  slong bits() const;  // of the largest numerator or the common denominator
  std::size_t hash() const;
  Expr expr(const Expr& variable) const;  // the highest power first

  Rational operator()(const Rational& x) const;
  Ball operator()(const Ball& x) const;
  RationalPolynomial operator()(const RationalPolynomial& x) const;
  RationalPolynomial derivative() const;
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
