// Three kinds of floating point that round every operation upward: double, long double and WideFloat.
// Rounding down is done by negation, so the rounding mode is set once and no operation can slip past a change of it.
// Files that use this need -frounding-math.
#pragma once

#include <cfenv>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include "algebra/ball.hpp"
#include "support/errors.hpp"
#include "support/idioms.hpp"

namespace surely {

// Of any precision, and with an exponent that cannot overflow. A comparison with NaN is false.
class WideFloat {
 public:
  static inline thread_local Precision precision = 128;

  WideFloat() = default;
  WideFloat(double value) { arf_set_d(value_.get(), value); }
  explicit WideFloat(Dyadic value) : value_(std::move(value)) {}
  const Dyadic& value() const { return value_; }

  WideFloat operator-() const { return WideFloat(computed<Dyadic>(arf_neg, value_.get())); }
  WideFloat& operator+=(const WideFloat& other) {
    arf_add(value_.get(), value_.get(), other.value_.get(), precision, ARF_RND_CEIL);
    return *this;
  }
  WideFloat& operator-=(const WideFloat& other) {
    arf_sub(value_.get(), value_.get(), other.value_.get(), precision, ARF_RND_CEIL);
    return *this;
  }
  friend WideFloat operator+(WideFloat a, const WideFloat& b) { return std::move(a += b); }
  friend WideFloat operator-(WideFloat a, const WideFloat& b) { return std::move(a -= b); }
  friend WideFloat operator*(const WideFloat& a, const WideFloat& b) {
    WideFloat result;
    arf_mul(result.value_.get(), a.value_.get(), b.value_.get(), WideFloat::precision, ARF_RND_CEIL);
    return result;
  }

  friend WideFloat operator/(const WideFloat& a, const WideFloat& b) {
    WideFloat result;
    arf_div(result.value_.get(), a.value_.get(), b.value_.get(), WideFloat::precision, ARF_RND_CEIL);
    return result;
  }

  friend std::partial_ordering operator<=>(const WideFloat& a, const WideFloat& b) {
    if (arf_is_nan(a.value_.get()) || arf_is_nan(b.value_.get())) return std::partial_ordering::unordered;
    return a.value_ <=> b.value_;
  }

 private:
  Dyadic value_;
};

// The hardware types.
template <class Real>
struct Upward {
  // While it lives, this thread's arithmetic rounds upward. Do the work in a function that is not inlined.
  class Scope : Pinned {
   public:
    explicit Scope(Precision /*fixed by the type*/) : outer_(std::fegetround()) {
      // A program that was linked with -ffast-math has told the processor to flush tiny numbers to zero.
      if (flushes_to_zero()) {
        std::fegetenv(&flushing_.emplace());
        std::fesetenv(FE_DFL_ENV);
        ensure(!flushes_to_zero(), "the processor keeps tiny numbers");
      }
      std::fesetround(FE_UPWARD);

      // A compiler that ignores the rounding mode cancels the two negations.
      const volatile Real unit = 1, tiny = std::numeric_limits<Real>::min();
      const volatile Real odd = 1 + std::numeric_limits<Real>::epsilon();
      ensure(unit + tiny > unit, "the processor rounds upward");
      ensure(-(-odd * odd) < odd * odd, "a negated product rounds downward");
    }
    ~Scope() { flushing_ ? std::fesetenv(&*flushing_) : std::fesetround(outer_); }

   private:
    static bool flushes_to_zero() {
      const volatile double tiny = std::numeric_limits<double>::min();
      const volatile double half = tiny / 2;
      return half == 0;
    }

    int outer_;
    std::optional<std::fenv_t> flushing_;
  };

  static Precision bits() { return std::numeric_limits<Real>::digits; }
  static Real infinity() { return std::numeric_limits<Real>::infinity(); }
  static Real power_of_two(slong exponent) { return std::ldexp(Real{1}, static_cast<int>(exponent)); }
  static double log2(Real value) { return std::log2(static_cast<double>(value)); }
  static double approximate(Real value) { return static_cast<double>(value); }
  static Dyadic exactly(Real value) { return Dyadic::from(value); }

  static Real rounded(const Dyadic& value, bool up) {  // of a value that is not negative
    constexpr slong reach = std::numeric_limits<Real>::max_exponent - 8;
    if (value.sign() == 0) return 0;
    if (arf_cmp_2exp_si(value.get(), -reach) < 0) return up ? power_of_two(-reach) : 0;
    if (arf_cmp_2exp_si(value.get(), reach) > 0) return up ? infinity() : power_of_two(reach);
    MPFR_DECL_INIT(nearby, std::numeric_limits<Real>::digits);
    arf_get_mpfr(nearby, value.get(), up ? MPFR_RNDU : MPFR_RNDD);
    return static_cast<Real>(mpfr_get_ld(nearby, MPFR_RNDN));
  }
};

template <>
struct Upward<WideFloat> {
  class Scope : Pinned {
   public:
    explicit Scope(Precision precision) : outer_(std::exchange(WideFloat::precision, precision)) {}
    ~Scope() { WideFloat::precision = outer_; }

   private:
    Precision outer_;
  };

  static Precision bits() { return WideFloat::precision; }
  static WideFloat infinity() { return WideFloat(Dyadic::infinity()); }
  static WideFloat power_of_two(slong exponent) { return WideFloat(computed<Dyadic>(arf_set_si_2exp_si, 1, exponent)); }

  static double log2(const WideFloat& value) {
    if (arf_is_special(value.value().get())) return std::log2(value.value().approximate());
    Dyadic mantissa;
    Integer exponent;
    arf_frexp(mantissa.get(), exponent.get(), value.value().get());
    return fmpz_get_d(exponent.get()) + std::log2(mantissa.approximate());
  }

  static double approximate(const WideFloat& value) { return value.value().approximate(); }
  static Dyadic exactly(const WideFloat& value) { return value.value(); }
  static WideFloat rounded(const Dyadic& value, bool /*up*/) { return WideFloat(value); }
};

}  // namespace surely
