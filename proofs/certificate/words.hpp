// The words of a certificate, which may be hostile, and the numbers and texts that they spell.
#pragma once

#include <charconv>

#include "proofs/certificate/certificate.hpp"

namespace surely::proofs {

template <class Number>
bool parse_whole(std::string_view text, Number& number, int base) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number, base);
  return error == std::errc() && end == text.data() + text.size();
}

Integer integer_of(std::string_view text, int base);
Rational rational_of(std::string_view text);

// Every method may throw Rejected.
class WordReader {
 public:
  explicit WordReader(Excerpt excerpt) : excerpt_(std::move(excerpt)) { advance(); }

  std::string_view peek() const { return next_; }  // empty at the end
  std::string_view word();
  bool accept(std::string_view keyword) { return next_ == keyword && !word().empty(); }

  Index index();
  Rational rational() { return rational_of(word()); }
  void read(Dyadic& number);
  std::string quoted();
  Field field();
  FieldElement element(const Field& field);

  // The count is not trusted with an allocation.
  auto list(const auto& read_item) {
    std::vector<decltype(read_item())> items;
    for (Index count = index(); count > 0; --count) items.push_back(read_item());
    return items;
  }

  // Passes over all that precedes the keyword, or else over the rest.
  Excerpt up_to(std::string_view keyword);
  Excerpt rest() const;  // after the last word
  std::size_t rest_size() const { return excerpt_.text.size() - taken_; }

  Rejected located(const Rejected& fault) const;  // adds the line of the last word

 private:
  void advance();

  Excerpt excerpt_;
  std::string_view next_;
  std::size_t taken_ = 0, end_ = 0;  // where the last word ends, and where the next does
};

}  // namespace surely::proofs
