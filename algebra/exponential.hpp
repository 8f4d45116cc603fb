// Exponential polynomials with rational coefficients and exponents, and the constants that they take as values.
// Distinct rational powers of e are linearly independent over the rationals (Hermite), so a sum is zero only if it
// is empty, and balls of rising precision find the sign of any other.
#pragma once

#include <vector>

#include "algebra/number.hpp"
#include "algebra/univariate.hpp"

namespace surely {

// A finite sum of coefficient * e^exponent.
class ExpConstant : public BinaryOperators<ExpConstant> {
 public:
  struct Term {
    Rational exponent, coefficient;
    friend bool operator==(const Term&, const Term&) = default;
  };

  ExpConstant(const Rational& value = 0);
  ExpConstant(slong value) : ExpConstant(Rational(value)) {}
  explicit ExpConstant(std::vector<Term> terms);  // in any order, repeats allowed
  static ExpConstant exp(const Rational& exponent, const Rational& coefficient = 1);

  const std::vector<Term>& terms() const { return terms_; }  // by ascending exponent; no coefficient is zero
  bool is_zero() const { return terms_.empty(); }
  std::optional<Rational> rational() const;
  int sign() const;
  Ball ball(Precision precision) const;          // computed at that precision; cancellation may leave less
  Ball accurate_ball(Precision accuracy) const;  // of that relative accuracy, however much the terms cancel
  Expr expr() const;                             // such as 3/8 + 243/4*exp(-3)

  ExpConstant operator-() const;
  ExpConstant& operator+=(const ExpConstant& other);
  ExpConstant& operator-=(const ExpConstant& other) { return *this += -other; }
  ExpConstant& operator*=(const ExpConstant& other);
  friend bool operator==(const ExpConstant& a, const ExpConstant& b) { return a.terms_ == b.terms_; }
  friend std::strong_ordering operator<=>(const ExpConstant& a, const ExpConstant& b) { return (a - b).sign() <=> 0; }

 private:
  std::vector<Term> terms_;
};

// A finite sum of polynomial(x) * e^(offset + rate * x).
class ExpPolynomial : public BinaryOperators<ExpPolynomial> {
 public:
  struct Part {
    Rational rate, offset;
    RationalPolynomial polynomial;
    friend bool operator==(const Part&, const Part&) = default;
  };

  ExpPolynomial(const ExpConstant& value = {});
  ExpPolynomial(const Rational& value) : ExpPolynomial(ExpConstant(value)) {}
  ExpPolynomial(slong value) : ExpPolynomial(ExpConstant(value)) {}
  explicit ExpPolynomial(std::vector<Part> parts);  // in any order, repeats allowed
  // coefficient * x^power * e^(offset + rate * x)
  static ExpPolynomial term(const Rational& coefficient, slong power, const Rational& offset, const Rational& rate);
  static ExpPolynomial x() { return term(1, 1, 0, 0); }

  const std::vector<Part>& parts() const { return parts_; }  // by ascending rate, then offset; none is zero
  bool is_zero() const { return parts_.empty(); }
  std::optional<ExpConstant> constant() const;  // the value, if it does not depend on x
  slong degree() const;                         // in x; -1 for zero
  Expr expr(const Expr& variable = Expr::name("x")) const;

  ExpConstant at(const Rational& x) const;
  int sign_at(const Rational& x) const;
  Ball ball(const Ball& x) const;  // at the precision of x
  ExpPolynomial derivative() const;
  ExpPolynomial shifted(const Rational& by) const { return composed(1, by); }  // f(x + by)
  ExpPolynomial composed(const Rational& slope, const Rational& shift) const;  // f(slope * x + shift)

  ExpPolynomial operator-() const;
  ExpPolynomial& operator+=(const ExpPolynomial& other);
  ExpPolynomial& operator-=(const ExpPolynomial& other) { return *this += -other; }
  ExpPolynomial& operator*=(const ExpPolynomial& other);
  friend bool operator==(const ExpPolynomial& a, const ExpPolynomial& b) { return a.parts_ == b.parts_; }

 private:
  std::vector<Part> parts_;
};

}  // namespace surely
