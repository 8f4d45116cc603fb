// The lines and numbers that the writers of a certificate put down.
#pragma once

#include <charconv>

#include "proofs/certificate/certificate.hpp"

namespace surely::proofs {

class Lines {
 protected:
  std::string text_;

  template <class... Items>
  void line(std::string_view keyword, const Items&... items) {
    (text_ += '\n') += keyword;
    (put(items), ...);
  }

  void append(slong number, int base) {
    std::array<char, 24> digits{};
    text_.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number, base).ptr);
  }

  void append(const Integer& number, int base) {
    if (const auto small = number.small()) return append(*small, base);
    std::string digits(fmpz_sizeinbase(number.get(), base) + 2, '\0');
    text_ += fmpz_get_str(digits.data(), base, number.get());
  }

  void put(const std::string& word) { (text_ += ' ') += word; }
  void put(const Rational& number) { put(number.str()); }
  void put(Index number) {
    text_ += ' ';
    append(slong{number}, 10);
  }

  void put(const Dyadic& number) {
    Integer mantissa, exponent;
    arf_get_fmpz_2exp(mantissa.get(), exponent.get(), number.get());
    text_ += ' ';
    append(mantissa, 16);
    text_ += 'p';
    append(exponent, 10);
  }

  void put(const FieldElement& element) {
    char separator = ' ';
    for (const Rational& coefficient : element.coefficients())
      (text_ += std::exchange(separator, ',')) += coefficient.str();
  }

  void put_field(const NumberField& field) {
    const std::vector<RealAlgebraic> roots = RealAlgebraic::roots(field.modulus());
    line("field", field.modulus().coefficients(),
         static_cast<Index>(std::ranges::find(roots, field.generator()) - roots.begin()));
  }

  template <class Item>
  void put(const std::vector<Item>& items) {
    put(static_cast<Index>(items.size()));
    for (const Item& item : items) put(item);
  }
};

}  // namespace surely::proofs
