// An open interval around the only root that a function has there, and Abbott's quadratic interval refinement.
// The function must change sign at the root. Only signs that balls prove move an end, so no zero test is needed.
#pragma once

#include <functional>

#include "algebra/ball.hpp"

namespace surely {

constexpr Precision max_precision = Precision{1} << 24;
Precision doubled(Precision precision);  // throws LimitReached beyond max_precision

slong binary_exponent(const Rational& value);  // log2 of its size, give or take one; 0 for zero

// A short fraction strictly between two others: the simplest of the middle half.
Rational simple_inside(const Rational& lower, const Rational& upper);

struct Bracket {
  using Function = std::function<Ball(const Rational&, Precision)>;

  Rational lower, upper;
  int sign_below = -1;  // of the function, between `lower` and the root
  slong gain = 2;       // the bits that the next step hopes for
  Precision guard = 64;

  bool holds(const Rational& point) const { return lower < point && point < upper; }
  void cut(const Rational& point, int sign) { (sign == sign_below ? lower : upper) = point; }
  void narrow(const Function& function);  // quadratically, in the end
  // Narrows it to that accuracy: relative to the root's size, or absolute while the interval holds 0.
  void refine(const Function& function, Precision accuracy);
  Ball ball(Precision precision) const;
};

}  // namespace surely
