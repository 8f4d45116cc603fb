// The real roots of exponential polynomials, isolated and compared exactly.
// Balls come first. Where they stall, the function is split into square-free factors in Q[e^(1/N), x, e^(x/M)].
// Under Schanuel's conjecture coprime factors share only rational roots, and a square-free one has only rational
// multiple roots (Xu and Deng, Propositions 6.6 and 6.7). That is why the search stops; no answer rests on it.
#pragma once

#include <memory>
#include <vector>

#include "algebra/bracket.hpp"
#include "algebra/exponential.hpp"

namespace surely {

// A rational, or a simple root of an exponential polynomial. Cheap to copy.
class ExpRoot {
 public:
  ExpRoot(const Rational& value = 0) : bracket_{value, value} {}
  ExpRoot(std::shared_ptr<const ExpPolynomial> function, Bracket bracket);  // its only root there, and simple

  // The root lies strictly between these, unless they are equal.
  const Rational& lower() const { return bracket_.lower; }
  const Rational& upper() const { return bracket_.upper; }

  void refine(Precision accuracy);           // keeps the narrower bounds, which makes later calls faster
  Ball ball(Precision precision) const;      // to that relative accuracy
  std::optional<Rational> rational() const;  // a complete test: nothing means that it is irrational
  // Exact if it is rational or algebraic, or if its function has a plain solution such as 3*log(2).
  Number number(int digits) const;
  int sign_of(const ExpPolynomial& other) const;  // of other(root), exactly

  friend std::strong_ordering operator<=>(const ExpRoot& a, const ExpRoot& b);
  friend bool operator==(const ExpRoot& a, const ExpRoot& b) { return std::is_eq(a <=> b); }

 private:
  int side_of(const Rational& point) const;  // the sign of the root less the point
  bool is_root_of_divisor(const ExpPolynomial& divisor) const;

  std::shared_ptr<const ExpPolynomial> function_;
  Bracket bracket_;
};

// A short fraction strictly between two roots, of which the first must be the smaller.
Rational rational_between(ExpRoot below, ExpRoot above);

struct IsolatedRoot {
  ExpRoot root;
  int multiplicity;
};

// The roots in [from, to], ascending. An absent end is infinite. The function must not be zero.
std::vector<IsolatedRoot> isolate_roots(const ExpPolynomial& function, const std::optional<Rational>& from = {},
                                        const std::optional<Rational>& to = {});

// The same roots, found factor by factor, so that more of them have closed forms.
std::vector<IsolatedRoot> isolate_roots_of_factors(const ExpPolynomial& function, const std::optional<Rational>& from,
                                                   const std::optional<Rational>& to);

}  // namespace surely
