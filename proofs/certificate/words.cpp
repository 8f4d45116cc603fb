#include "proofs/certificate/words.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace surely::proofs {
namespace {

bool is_space(char c) { return c <= ' ' && (c == ' ' || c == '\n' || c == '\r' || c == '\t'); }

}  // namespace

Integer integer_of(std::string_view text, int base) {
  if (slong small = 0; parse_whole(text, small, base)) return small;
  Integer number;
  require(!text.empty() && text.find_first_not_of("-0123456789abcdef") == std::string_view::npos &&
              fmpz_set_str(number.get(), std::string(text).c_str(), base) == 0,
          "expected an integer");
  return number;
}

Rational rational_of(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos) return integer_of(text, 10);
  const Integer denominator = integer_of(text.substr(slash + 1), 10);
  require(denominator.sign() > 0, "a denominator must be positive");
  return {integer_of(text.substr(0, slash), 10), denominator};
}

void WordReader::advance() {
  const std::string_view text = excerpt_.text;
  std::size_t at = taken_ = end_;
  while (at < text.size() && is_space(text[at])) ++at;
  const std::size_t begin = at;
  if (at < text.size() && text[at] == '"') at = std::min(text.find('"', at + 1), text.size());
  while (at < text.size() && !is_space(text[at])) ++at;
  next_ = text.substr(begin, at - begin);
  end_ = at;
}

std::string_view WordReader::word() {
  const std::string_view result = next_;
  require(!result.empty(), "it is cut short");
  advance();
  return result;
}

Index WordReader::index() {
  Index number = 0;
  require(parse_whole(word(), number, 10), "expected a whole number below 2^32");
  return number;
}

void WordReader::read(Dyadic& number) {
  const std::string_view text = word();
  const std::size_t mark = text.rfind('p');
  require(mark != std::string_view::npos, "expected a bound such as 1fp-5");
  const std::string_view before = text.substr(0, mark), after = text.substr(mark + 1);
  ulong mantissa = 0;
  int exponent = 0;
  if (parse_whole(before, mantissa, 16) && parse_whole(after, exponent, 10))
    return arf_set_ui_2exp_si(number.get(), mantissa, exponent);
  arf_set_fmpz_2exp(number.get(), integer_of(before, 16).get(), integer_of(after, 10).get());
}

std::string WordReader::quoted() {
  const std::string_view text = word();
  require(text.size() >= 2 && text.front() == '"' && text.back() == '"', "expected text in quotes");
  std::string result;
  for (std::size_t i = 1; i + 1 < text.size(); ++i) {
    auto byte = static_cast<unsigned char>(text[i]);
    if (byte == '%') {
      require(parse_whole(text.substr(i + 1, 2), byte, 16), "expected two hexadecimal digits after '%'");
      i += 2;
    }
    result += static_cast<char>(byte);
  }
  return result;
}

Excerpt WordReader::rest() const { return {excerpt_.whole, excerpt_.text.substr(taken_)}; }

Field WordReader::field() {
  constexpr slong max_degree = 128;
  const RationalPolynomial polynomial(list([&] { return rational(); }));
  require(polynomial.degree() >= 2 && polynomial.degree() <= max_degree, "a field has a degree from 2 to 128");
  const std::vector<RealAlgebraic> roots = RealAlgebraic::roots(polynomial);
  const Index root = index();
  require(root < roots.size(), "the polynomial of a field has no such real root");
  require(roots[root].degree() == polynomial.degree(), "the polynomial of a field is reducible");
  return field_of(roots[root]);
}

FieldElement WordReader::element(const Field& field) {
  const std::string_view text = word();
  std::vector<Rational> coefficients;
  for (std::size_t begin = 0, end = 0; end < text.size(); begin = end + 1) {
    end = std::min(text.find(',', begin), text.size());
    coefficients.push_back(rational_of(text.substr(begin, end - begin)));
  }
  require(std::ssize(coefficients) <= (field ? field->degree() : 1), "a number has too many coefficients");
  return coefficients.size() == 1 ? FieldElement(coefficients[0]) : FieldElement(field, coefficients);
}

Excerpt WordReader::up_to(std::string_view keyword) {
  Excerpt passed = rest();
  passed.text = passed.text.substr(0, passed.find(keyword));
  end_ = taken_ + passed.text.size();
  advance();
  require(next_.empty() || (next_ == keyword && taken_ > 0 && is_space(excerpt_.text[taken_ - 1])),
          "expected a step or 'qed'");
  return passed;
}

Rejected WordReader::located(const Rejected& fault) const {
  const auto line = 1 + std::count(excerpt_.whole->data(), excerpt_.text.data() + taken_, '\n');
  return Rejected{fmt::format("line {}: {}", line, fault.what())};
}

}  // namespace surely::proofs
