#include "solvers/fixpoint/upward.hpp"

namespace surely {

WideFloat operator*(const WideFloat& a, const WideFloat& b) {
  WideFloat result;
  arf_mul(result.value_.get(), a.value_.get(), b.value_.get(), WideFloat::precision, ARF_RND_CEIL);
  return result;
}

WideFloat operator/(const WideFloat& a, const WideFloat& b) {
  WideFloat result;
  arf_div(result.value_.get(), a.value_.get(), b.value_.get(), WideFloat::precision, ARF_RND_CEIL);
  return result;
}

std::partial_ordering operator<=>(const WideFloat& a, const WideFloat& b) {
  if (arf_is_nan(a.value_.get()) || arf_is_nan(b.value_.get())) return std::partial_ordering::unordered;
  return a.value_ <=> b.value_;
}

WideFloat Upward<WideFloat>::power_of_two(slong exponent) {
  return WideFloat(computed<Dyadic>(arf_set_si_2exp_si, 1, exponent));
}

double Upward<WideFloat>::log2(const WideFloat& value) {
  if (arf_is_special(value.value().get())) return std::log2(value.value().approximate());
  Dyadic mantissa;
  Integer exponent;
  arf_frexp(mantissa.get(), exponent.get(), value.value().get());
  return fmpz_get_d(exponent.get()) + std::log2(mantissa.approximate());
}

}  // namespace surely
