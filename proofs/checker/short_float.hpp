// Numbers from 0 to infinity with a mantissa of 64 bits, in integer arithmetic that rounds in the direction asked for.
// They are many times faster than Dyadic.
#pragma once

#include <algorithm>

#include "algebra/ball.hpp"

namespace surely::proofs {

class ShortFloat {
 public:
  static constexpr int max_bits = 64;

  struct Rounding {
    bool up = false;
    int bits = max_bits;  // from 1
  };

  ShortFloat() = default;  // zero
  static ShortFloat infinity() { return {reach + 1, top_bit}; }

  static bool holds_exactly(const Dyadic& value) {  // or else it may have to round
    return ARF_SIZE(value.get()) == 1 ? is_in_reach(ARF_EXP(value.get())) : value.sign() == 0;
  }

  // The value must not be negative.
  static ShortFloat of(const Dyadic& value, bool up) {
    arf_srcptr x = value.get();
    if (arf_is_special(x)) return arf_is_zero(x) ? ShortFloat() : infinity();
    if (!is_in_reach(ARF_EXP(x))) return out_of_reach(fmpz_sgn(ARF_EXPREF(x)) > 0, {up});
    const mp_size_t size = ARF_SIZE(x);  // the lowest limb is never 0
    const ulong top = (size <= ARF_NOPTR_LIMBS ? ARF_NOPTR_D(x) : ARF_PTR_D(x))[size - 1];
    return nearby(ARF_EXP(x), Wide{top} << 64 | (size > 1), {up});
  }

  Dyadic dyadic() const {
    if (is_infinite()) return Dyadic::infinity();
    return computed<Dyadic>(arf_set_ui_2exp_si, mantissa_, exponent_ - max_bits);
  }

  bool is_zero() const { return mantissa_ == 0; }
  bool is_infinite() const { return exponent_ > reach; }
  friend auto operator<=>(const ShortFloat&, const ShortFloat&) = default;  // NOLINT(modernize-use-nullptr)

  ShortFloat rounded(Rounding rounding) const {
    return is_zero() || is_infinite() ? *this : nearby(exponent_, Wide{mantissa_} << 64, rounding);
  }

  // Zero times infinity is infinity upward, and zero downward.
  ShortFloat times(ShortFloat other, Rounding rounding) const {
    const bool has_zero = is_zero() || other.is_zero();
    if (is_infinite() || other.is_infinite()) return has_zero && !rounding.up ? ShortFloat() : infinity();
    if (has_zero) return {};
    const Wide product = Wide{mantissa_} * other.mantissa_;
    const int shift = product >> 127 ? 0 : 1;
    return nearby(exponent_ + other.exponent_ - shift, product << shift, rounding);
  }

  ShortFloat plus(ShortFloat other, Rounding rounding) const {
    const ShortFloat large = exponent_ < other.exponent_ ? other : *this,
                     small = exponent_ < other.exponent_ ? *this : other;
    if (small.is_zero() || large.is_infinite()) return large.rounded(rounding);
    // Both are aligned to bit 126. Whatever falls off the end sets the lowest bit, far below those that are kept.
    const slong gap = std::min<slong>(large.exponent_ - small.exponent_, 127);
    const Wide addend = Wide{small.mantissa_} << 63, kept = addend >> gap;
    const Wide sum = (Wide{large.mantissa_} << 63) + (kept | (kept << gap != addend));
    const int shift = sum >> 127 ? 0 : 1;
    return nearby(large.exponent_ + 1 - shift, sum << shift, rounding);
  }

 private:
  __extension__ using Wide = unsigned __int128;
  static constexpr slong reach = slong{1} << 60;  // of exponents; FLINT stores these without a pointer
  static constexpr ulong top_bit = ulong{1} << 63;

  ShortFloat(slong exponent, ulong mantissa) : exponent_(exponent), mantissa_(mantissa) {}

  static bool is_in_reach(slong exponent) { return exponent >= -reach && exponent <= reach; }

  static ShortFloat out_of_reach(bool is_large, Rounding rounding) {
    if (is_large) return rounding.up ? infinity() : ShortFloat(reach, top_bit);
    return rounding.up ? ShortFloat(-reach, top_bit) : ShortFloat();
  }

  // Rounds 2^exponent times a fraction of 128 bits, of which the first is set.
  static ShortFloat nearby(slong exponent, Wide fraction, Rounding rounding) {
    const ulong unit = ulong{1} << (max_bits - rounding.bits);
    ulong mantissa = static_cast<ulong>(fraction >> 64) & ~(unit - 1);
    if (rounding.up && Wide{mantissa} << 64 != fraction) mantissa += unit;
    if (mantissa == 0) {  // it carried over
      mantissa = top_bit;
      ++exponent;
    }
    return is_in_reach(exponent) ? ShortFloat(exponent, mantissa) : out_of_reach(exponent > 0, rounding);
  }

  // The value is mantissa * 2^(exponent - 64), with the top bit set unless it is zero. So it is ordered as they are.
  slong exponent_ = -reach - 1;
  ulong mantissa_ = 0;
};

}  // namespace surely::proofs
