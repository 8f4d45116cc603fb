// Real algebraic numbers, each held as its minimal polynomial and an isolating ball. Everything is exact.
// An operation on irrationals of degrees m and n factors a polynomial of degree m * n: for long calculations in one
// field, use FieldElement.
#pragma once

#include <vector>

#include "algebra/number.hpp"
#include "algebra/univariate.hpp"

namespace surely {

class RealAlgebraic {
 public:
  RealAlgebraic(const Rational& value = 0) { qqbar_set_fmpq(value_.get(), value.get()); }
  RealAlgebraic(slong value) : RealAlgebraic(Rational(value)) {}

  // The distinct real roots, ascending, of a polynomial that is not zero.
  static std::vector<RealAlgebraic> roots(const RationalPolynomial& polynomial);
  // The root of an irreducible polynomial in a closed interval, which must hold exactly one.
  static RealAlgebraic root_between(const RationalPolynomial& irreducible, const Rational& lower,
                                    const Rational& upper);
  // The root of the polynomial that `evaluate` encloses at every precision. It must be one.
  static RealAlgebraic identify(const RationalPolynomial& polynomial, const std::function<Ball(Precision)>& evaluate);

  slong degree() const { return qqbar_degree(value_.get()); }
  RationalPolynomial minimal_polynomial() const;  // with coprime integer coefficients, the leading one positive
  std::optional<Rational> rational() const;
  int sign() const { return qqbar_sgn_re(value_.get()); }
  bool is_zero() const { return qqbar_is_zero(value_.get()); }
  Ball ball(Precision precision) const;  // to that relative accuracy
  Exact exact(int digits) const;
  // A fraction, square roots nested at most twice, or a shifted k-th root. Other numbers have none.
  Expr closed_form() const;

  RealAlgebraic pow(slong exponent) const;
  RealAlgebraic root(ulong index) const;  // of a number that is not negative
  RealAlgebraic operator-() const { return 0 - *this; }
  friend RealAlgebraic operator+(const RealAlgebraic& a, const RealAlgebraic& b) { return combine(qqbar_add, a, b); }
  friend RealAlgebraic operator-(const RealAlgebraic& a, const RealAlgebraic& b) { return combine(qqbar_sub, a, b); }
  friend RealAlgebraic operator*(const RealAlgebraic& a, const RealAlgebraic& b) { return combine(qqbar_mul, a, b); }
  friend RealAlgebraic operator/(const RealAlgebraic& a, const RealAlgebraic& b);
  friend bool operator==(const RealAlgebraic& a, const RealAlgebraic& b) {
    return qqbar_equal(a.value_.get(), b.value_.get());
  }
  friend std::strong_ordering operator<=>(const RealAlgebraic& a, const RealAlgebraic& b) {
    return qqbar_cmp_re(a.value_.get(), b.value_.get()) <=> 0;
  }

 private:
  using Operation = void (*)(qqbar_ptr, qqbar_srcptr, qqbar_srcptr);
  static RealAlgebraic combine(Operation operation, const RealAlgebraic& a, const RealAlgebraic& b);

  Owned<qqbar_struct> value_;
};

}  // namespace surely
