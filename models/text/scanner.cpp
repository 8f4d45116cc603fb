#include "models/text/scanner.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/text/encoding.hpp"
#include "support/text.hpp"

namespace surely {

Scanner::Scanner(const Source& source, Lexicon lexicon) : source_(source), lexicon_(std::move(lexicon)) { seek(0); }

bool Scanner::starts_name(char c) const {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || lexicon_.name_starts.find(c) != std::string_view::npos;
}

bool Scanner::continues_name(char c) const {
  return starts_name(c) || is_digit(c) || lexicon_.name_continues.find(c) != std::string_view::npos;
}

bool Scanner::skip_comment() {
  const std::string_view text = rest();
  for (const std::string_view opening : lexicon_.line_comments) {
    if (!text.starts_with(opening)) continue;
    offset_ += static_cast<Offset>(std::min(text.find('\n'), text.size()));
    return true;
  }
  for (const auto& [opening, closing] : lexicon_.block_comments) {
    if (!at(opening)) continue;
    std::size_t end = text.find(closing, opening.size());
    for (std::size_t inner = 0; lexicon_.comments_nest && end != std::string_view::npos;) {
      inner = text.substr(0, end).find(opening, inner + opening.size());
      if (inner == std::string_view::npos) break;
      end = text.find(closing, end + closing.size());
    }
    if (end == std::string_view::npos) fail(fmt::format("this comment is never closed with '{}'", closing));
    offset_ += static_cast<Offset>(end + closing.size());
    return true;
  }
  return false;
}

void Scanner::seek(Offset offset) {
  previous_end_ = offset_ = offset;
  do {
    while (const std::size_t length = blank_length(rest())) offset_ += static_cast<Offset>(length);
  } while (skip_comment());
}

bool Scanner::at(std::string_view token) const {
  const std::string_view text = rest();
  if (!text.starts_with(token)) return typeset_length(text, token) > 0;
  if (continues_name(token.back())) return text.size() == token.size() || !continues_name(text[token.size()]);
  return std::ranges::none_of(lexicon_.long_symbols, [&](std::string_view symbol) {
    return symbol.size() > token.size() && text.starts_with(symbol);
  });
}

bool Scanner::accept(std::string_view token) {
  if (!at(token)) return false;
  seek(offset_ + static_cast<Offset>(rest().starts_with(token) ? token.size() : typeset_length(rest(), token)));
  return true;
}

void Scanner::expect(std::string_view token) {
  if (!accept(token)) expected(fmt::format("'{}'", token));
}

std::string_view Scanner::peek_name() const {
  const std::string_view text = rest();
  if (text.empty() || !starts_name(text[0])) return {};
  std::size_t length = 1;
  while (length < text.size() && continues_name(text[length])) ++length;
  return text.substr(0, length);
}

std::string Scanner::name(std::string_view what) {
  const std::string_view found = peek_name();
  if (found.empty()) expected(what);
  seek(offset_ + static_cast<Offset>(found.size()));
  return std::string(found);
}

bool Scanner::at_number() const {
  const std::string_view text = rest();
  return !text.empty() && (is_digit(text[0]) || (text[0] == '.' && text.size() > 1 && is_digit(text[1])));
}

Rational Scanner::number() {
  if (!at_number()) expected("a number");
  const std::string_view text = rest();
  const auto at_index = [&](std::size_t i) { return i < text.size() ? text[i] : '\0'; };
  const auto past_digits = [&](std::size_t i) {
    return std::min(text.find_first_not_of("0123456789", i), text.size());
  };
  std::size_t end = past_digits(0);
  if (at_index(end) == '.' && is_digit(at_index(end + 1))) end = past_digits(end + 1);
  if (at_index(end) == 'e' || at_index(end) == 'E') {
    const std::size_t exponent = end + 1 + (at_index(end + 1) == '-' || at_index(end + 1) == '+');
    if (is_digit(at_index(exponent))) end = past_digits(exponent);
  }
  if (end > max_literal_digits)
    fail(fmt::format("this number is longer than the limit of {} digits", max_literal_digits));
  auto value = Rational::parse(text.substr(0, end));
  if (!value) fail(fmt::format("this number's exponent is beyond the limit of {}", Rational::max_exponent));
  seek(offset_ + static_cast<Offset>(end));
  return std::move(*value);
}

std::size_t Scanner::inner_quotation(std::size_t at) const {
  const auto written = [&](std::size_t i, std::string_view mark) {
    const Offset place = offset_ + static_cast<Offset>(i);
    return source_.as_written(place, place + 1).starts_with(mark);
  };
  if (!written(0, "\"") || !written(at, "“")) return 0;
  const std::size_t end = rest().find('"', at + 1);
  return end != std::string_view::npos && written(end, "”") ? end + 1 - at : 0;
}

std::string Scanner::quoted() {
  const std::string_view text = rest();
  if (!text.starts_with('"')) expected("a quoted text");
  std::string value;
  for (std::size_t i = 1; i < text.size(); ++i) {
    if (const std::size_t length = text[i] == '"' ? inner_quotation(i) : 0) {
      value += text.substr(i, length);
      i += length - 1;
      continue;
    }
    if (text[i] == '"') {
      seek(offset_ + static_cast<Offset>(i + 1));
      return value;
    }
    if (text[i] == '\\' && i + 1 < text.size()) ++i;
    value += text[i];
  }
  fail("this quotation is never closed");
}

void Scanner::expected(std::string_view what) const {
  if (at_end()) source_.fail(previous_end_, fmt::format("expected {}, but the text ends", what));
  std::string_view found = peek_name();
  if (found.empty()) found = rest().substr(0, std::max<std::size_t>(1, character_length(rest())));
  fail(fmt::format("expected {}, but found '{}'", what, found.substr(0, 60)));
}

Scanner::Nesting::Nesting(Scanner& scanner) : scanner_(scanner) {
  if (scanner.depth_ >= max_nesting)
    scanner.fail(fmt::format("this is nested deeper than the limit of {}", max_nesting));
  ++scanner.depth_;
}

}  // namespace surely
