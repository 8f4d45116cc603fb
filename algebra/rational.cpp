#include "algebra/rational.hpp"

#include <algorithm>
#include <cstring>

#include "support/errors.hpp"
#include "support/text.hpp"

namespace surely {
namespace {

std::optional<Integer> parse_digits(std::string_view text) {
  if (text.empty() || !std::ranges::all_of(text, is_digit)) return {};
  return computed<Integer>(fmpz_set_str, std::string(text).c_str(), 10);
}

bool take_sign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  return negative;
}

std::optional<Rational> parse_decimal(std::string_view text) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  const bool negative = take_sign(text);
  slong exponent = 0;
  if (const auto mark = text.find_first_of("eE"); mark != std::string_view::npos) {
    std::string_view tail = text.substr(mark + 1);
    const bool down = take_sign(tail);
    const auto size = parse_digits(tail);
    if (!size || *size > Rational::max_exponent) return {};
    exponent = down ? -*size->small() : *size->small();
    text = text.substr(0, mark);
  }

  std::string digits(text);
  if (const auto point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    exponent -= static_cast<slong>(digits.size() - point);
  }
  const auto mantissa = parse_digits(digits);
  if (!mantissa) return {};
  Rational value(negative ? -*mantissa : *mantissa);
  if (exponent != 0) value *= Rational(10).pow(exponent);
  return value;
}

std::size_t hash_of(const fmpz* value) {
  const ulong word = COEFF_IS_MPZ(*value) ? fmpz_fdiv_ui(value, (ulong{1} << 61) - 1) : static_cast<ulong>(*value);
  const ulong spread = word * 0x9E3779B97F4A7C15ULL;
  return spread ^ (spread >> 32);
}

}  // namespace

std::optional<slong> Integer::small() const {
  if (!fmpz_fits_si(get())) return {};
  return fmpz_get_si(get());
}

std::string Integer::str() const {
  std::string text(fmpz_sizeinbase(get(), 10) + 2, '\0');
  fmpz_get_str(text.data(), 10, get());
  text.resize(std::strlen(text.c_str()));
  return text;
}

std::size_t Integer::hash() const { return hash_of(get()); }

Rational::Rational(const Integer& numerator, const Integer& denominator) : value_{0, 1} {
  ensure(denominator.sign() != 0, "a denominator is not zero");
  fmpq_set_fmpz_frac(get(), numerator.get(), denominator.get());
}

std::optional<Rational> Rational::parse(std::string_view text) {
  const auto slash = text.find('/');
  auto top = parse_decimal(text.substr(0, slash));
  if (!top || slash == std::string_view::npos) return top;
  const auto bottom = parse_decimal(text.substr(slash + 1));
  if (!bottom || bottom->is_zero()) return {};
  return *top / *bottom;
}

Rational Rational::pow(slong exponent) const {
  ensure(exponent >= 0 || !is_zero(), "zero has no negative power");
  return computed<Rational>(fmpq_pow_si, get(), exponent);
}

std::string Rational::str() const {
  return is_integer() ? numerator().str() : numerator().str() + "/" + denominator().str();
}

std::size_t Rational::hash() const { return hash_of(&value_.num) * 31 + hash_of(&value_.den); }

Rational& Rational::operator/=(const Rational& other) {
  ensure(!other.is_zero(), "a divisor is not zero");
  return apply(fmpq_div, other);
}

Rational simplest_between(const Rational& lower, const Rational& upper) {
  if (lower.sign() <= 0 && upper.sign() >= 0) return 0;
  if (upper.sign() < 0) return -simplest_between(-upper, -lower);
  return computed<Rational>(fmpq_simplest_between, lower.get(), upper.get());
}

}  // namespace surely
