// Writes bounds as decimals, rounded outward. Exponents may be far too large for the number to be written in full.
#include <algorithm>

#include "algebra/number.hpp"
#include "support/errors.hpp"

namespace surely {
namespace {

struct Decimal {
  Integer mantissa;
  Integer exponent;  // of ten
};

Precision working_precision(const Dyadic& value, int digits) {
  return precision_for(digits) + 64 + static_cast<Precision>(fmpz_bits(ARF_EXPREF(value.get())));
}

// The exponent of the last digit. It may be one too low, which only adds a digit.
Integer last_place(const Dyadic& value, int digits) {
  Ball logarithm(value, value, working_precision(value, 10));
  arb_abs(logarithm.get(), logarithm.get());
  arb_log_base_ui(logarithm.get(), logarithm.get(), 10, logarithm.precision());
  const auto leading = computed<Integer>(arf_get_fmpz, logarithm.lower().get(), ARF_RND_FLOOR);
  return leading - (digits - 1);
}

Decimal rounded(const Rational& value, int digits, bool up) {
  if (value.is_zero()) return {};
  const Integer place = last_place(Dyadic::below(value.abs(), 64), digits);
  const Rational scaled = value * Rational(10).pow(-*place.small());
  return {up ? scaled.ceil() : scaled.floor(), place};
}

Decimal rounded(const Dyadic& value, int digits, bool up) {
  if (fmpz_bits(ARF_EXPREF(value.get())) <= 14) return rounded(*value.rational(), digits, up);
  Decimal result{0, last_place(value, digits)};
  const Precision precision = working_precision(value, digits);
  Ball scale(10, precision);
  arb_pow_fmpz(scale.get(), scale.get(), result.exponent.get(), precision);
  const Ball scaled = Ball(value, value, precision) / scale;
  arf_get_fmpz(result.mantissa.get(), (up ? scaled.upper() : scaled.lower()).get(), up ? ARF_RND_CEIL : ARF_RND_FLOOR);
  return result;
}

std::string written(Decimal number, bool trim) {
  if (number.mantissa.sign() == 0) return "0";
  const std::string sign = number.mantissa.sign() < 0 ? "-" : "";
  std::string digits = number.mantissa.str().substr(sign.size());
  const Integer point = number.exponent + static_cast<slong>(digits.size());  // digits before the decimal point
  const slong widest_plain = std::max<slong>(trim ? 21 : 0, static_cast<slong>(digits.size()));
  if (trim) digits.erase(digits.find_last_not_of('0') + 1);
  if (point < -5 || point > widest_plain) {
    if (digits.size() > 1) digits.insert(1, ".");
    return sign + digits + "e" + (point - 1).str();
  }

  const slong whole = *point.small();
  if (whole <= 0) return sign + "0." + std::string(-whole, '0') + digits;
  if (static_cast<std::size_t>(whole) >= digits.size()) return sign + digits.append(whole - digits.size(), '0');
  return sign + digits.insert(whole, ".");
}

template <class Value>
Decimals outward(const Value& lower, const Value& upper, int digits, bool may_add_digit) {
  const Decimal low = rounded(lower, digits, false);
  const Decimal high = rounded(upper, digits, true);
  const bool same_place = low.exponent == high.exponent;
  if (may_add_digit && !(same_place && high.mantissa - low.mantissa <= 1))
    return outward(lower, upper, digits + 1, false);
  const bool is_point = same_place && low.mantissa == high.mantissa;
  return {written(low, is_point), written(high, is_point)};
}

}  // namespace

Decimals decimals(const Number& number, int digits) {
  const auto* exact = std::get_if<Exact>(&number);
  if (exact && exact->rational) return outward(*exact->rational, *exact->rational, digits, false);
  const Enclosure* enclosure = enclosure_of(number);
  ensure(enclosure && enclosure->lower.is_finite() && enclosure->upper.is_finite(), "an enclosure is finite");
  return outward(enclosure->lower, enclosure->upper, digits, true);
}

}  // namespace surely
