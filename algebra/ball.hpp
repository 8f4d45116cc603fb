// Binary floating-point numbers of any size, and balls around them that always hold the true value.
#pragma once

#include <compare>
#include <optional>

#include "algebra/rational.hpp"

namespace surely {

using Precision = slong;  // in bits

// An integer times a power of two, or an infinity. Never NaN.
class Dyadic {
 public:
  Dyadic() { arf_init(&value_); }
  Dyadic(const Dyadic& other) : Dyadic() { arf_set(get(), other.get()); }
  Dyadic(Dyadic&& other) noexcept : Dyadic() { arf_swap(get(), other.get()); }
  Dyadic& operator=(const Dyadic& other) {
    arf_set(get(), other.get());
    return *this;
  }
  Dyadic& operator=(Dyadic&& other) noexcept {
    arf_swap(get(), other.get());
    return *this;
  }
  ~Dyadic() { arf_clear(get()); }

  static Dyadic from(long double value);  // exactly
  static Dyadic below(const Rational& value, Precision precision);
  static Dyadic above(const Rational& value, Precision precision);
  static Dyadic infinity();

  arf_ptr get() { return &value_; }
  arf_srcptr get() const { return &value_; }

  int sign() const { return arf_sgn(get()); }
  bool is_finite() const { return arf_is_finite(get()); }
  double approximate() const { return arf_get_d(get(), ARF_RND_NEAR); }
  // The exact value; nothing if it is infinite or its exponent is beyond 2^26.
  std::optional<Rational> rational() const;

  friend bool operator==(const Dyadic& a, const Dyadic& b) { return arf_equal(a.get(), b.get()); }
  friend std::strong_ordering operator<=>(const Dyadic& a, const Dyadic& b) { return arf_cmp(a.get(), b.get()) <=> 0; }
  friend std::strong_ordering operator<=>(const Dyadic& a, const Rational& b);

 private:
  arf_struct value_;
};

// A midpoint and a radius. The operators round to the larger precision of their operands.
class Ball {
 public:
  Ball() { arb_init(&value_); }  // exactly zero
  Ball(const Rational& value, Precision precision);
  Ball(const Dyadic& lower, const Dyadic& upper, Precision precision);  // holds the whole interval
  Ball(const Ball& other) : Ball() {
    arb_set(get(), other.get());
    precision_ = other.precision_;
  }
  Ball(Ball&& other) noexcept : Ball() { swap(other); }
  Ball& operator=(Ball other) noexcept {
    swap(other);
    return *this;
  }
  ~Ball() { arb_clear(get()); }

  arb_ptr get() { return &value_; }
  arb_srcptr get() const { return &value_; }
  Precision precision() const { return precision_; }

  Dyadic lower() const;
  Dyadic upper() const;
  double approximate() const { return arf_get_d(arb_midref(get()), ARF_RND_NEAR); }
  std::optional<int> sign() const;  // nothing if the ball holds numbers of different signs
  Ball exp() const;

  Ball operator-() const;
  Ball& operator+=(const Ball& other);
  Ball& operator-=(const Ball& other);
  Ball& operator*=(const Ball& other);
  Ball& operator/=(const Ball& other);
  friend Ball operator+(Ball a, const Ball& b) { return std::move(a += b); }
  friend Ball operator-(Ball a, const Ball& b) { return std::move(a -= b); }
  friend Ball operator*(Ball a, const Ball& b) { return std::move(a *= b); }
  friend Ball operator/(Ball a, const Ball& b) { return std::move(a /= b); }

 private:
  void swap(Ball& other) noexcept {
    arb_swap(get(), other.get());
    std::swap(precision_, other.precision_);
  }
  Precision widen(const Ball& other) { return precision_ = std::max(precision_, other.precision_); }

  arb_struct value_;
  Precision precision_ = 53;
};

}  // namespace surely
