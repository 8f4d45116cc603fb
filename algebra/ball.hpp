// Binary floating-point numbers of any size, and balls around them that always hold the true value.
#pragma once

#include <compare>
#include <optional>

#include "algebra/rational.hpp"

namespace surely {

using Precision = slong;  // in bits

// An integer times a power of two, or an infinity. Never NaN.
class Dyadic : public Owned<arf_struct> {
 public:
  Dyadic() = default;  // zero

  static Dyadic from(long double value);  // exactly
  static Dyadic below(const Rational& value, Precision precision);
  static Dyadic above(const Rational& value, Precision precision);
  static Dyadic infinity() { return computed<Dyadic>(arf_pos_inf); }

  int sign() const { return arf_sgn(get()); }
  bool is_finite() const { return arf_is_finite(get()); }
  double approximate() const { return arf_get_d(get(), ARF_RND_NEAR); }
  // The exact value; nothing if it is infinite or its exponent is beyond 2^26.
  std::optional<Rational> rational() const;

  friend bool operator==(const Dyadic& a, const Dyadic& b) { return arf_equal(a.get(), b.get()); }
  friend std::strong_ordering operator<=>(const Dyadic& a, const Dyadic& b) { return arf_cmp(a.get(), b.get()) <=> 0; }
  friend std::strong_ordering operator<=>(const Dyadic& a, const Rational& b);
};

// A midpoint and a radius. The operators round to the larger precision of their operands.
class Ball : public Owned<arb_struct>, public BinaryOperators<Ball> {
 public:
  Ball() = default;  // exactly zero
  Ball(const Rational& value, Precision precision);
  Ball(const Dyadic& lower, const Dyadic& upper, Precision precision);  // holds the whole interval

  Precision precision() const { return precision_; }

  Dyadic lower() const;
  Dyadic upper() const;
  double approximate() const { return arf_get_d(arb_midref(get()), ARF_RND_NEAR); }
  std::optional<int> sign() const;  // nothing if the ball holds numbers of different signs
  Ball exp() const;

  Ball operator-() const;
  Ball& operator+=(const Ball& other) { return apply(arb_add, other); }
  Ball& operator-=(const Ball& other) { return apply(arb_sub, other); }
  Ball& operator*=(const Ball& other) { return apply(arb_mul, other); }
  Ball& operator/=(const Ball& other) { return apply(arb_div, other); }

 private:
  Ball& apply(void (*operation)(arb_ptr, arb_srcptr, arb_srcptr, slong), const Ball& other);

  Precision precision_ = 53;
};

}  // namespace surely
