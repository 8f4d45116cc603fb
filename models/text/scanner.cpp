#include "models/text/scanner.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/text/encoding.hpp"
#include "support/text.hpp"

namespace surely {

Scanner::Scanner(const Source& source, Lexicon lexicon, Offset begin, Offset end)
    : source_(source), lexicon_(std::move(lexicon)), end_(end) {
  seek(begin);
}

std::string_view Scanner::taken_since(Offset start) const {
  return std::string_view(source_.text()).substr(start, previous_end_ - start);
}

bool Scanner::starts_name(char c) const {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || lexicon_.name_starts.find(c) != std::string_view::npos;
}

bool Scanner::continues_name(std::string_view spelling) const {
  return !spelling.empty() && std::ranges::all_of(spelling, [&](char c) {
    return is_digit(c) || starts_name(c) || lexicon_.name_continues.find(c) != std::string_view::npos;
  });
}

// Marks are taken from left to right and never overlap, so "/*/" only opens and "*/*" only closes.
std::size_t Scanner::block_length(std::string_view opening, std::string_view closing, bool is_typeset) const {
  const std::string_view text = rest();
  std::size_t length = spelled_length(text, opening);
  const auto take = [&](std::string_view mark) {
    const std::string_view here = text.substr(length);
    const std::size_t found = is_typeset ? spelled_length(here, mark) : here.starts_with(mark) ? mark.size() : 0;
    length += found;
    return found > 0;
  };

  for (std::size_t depth = 1; length < text.size();) {
    if (take(closing)) {
      if (--depth == 0) return length;
    } else if (lexicon_.comments_nest && take(opening)) {
      ++depth;
    } else {
      ++length;
    }
  }
  return 0;
}

std::size_t Scanner::comment_length() const {
  const std::string_view text = rest();
  for (const std::string_view opening : lexicon_.line_comments) {
    if (!spelled_length(text, opening)) continue;
    const std::string_view line = text.substr(0, text.find('\n'));
    for (const std::string_view separator : {"\u0085", "\u2028", "\u2029"}) {
      const std::size_t at = line.find(separator);
      if (at == std::string_view::npos || at + separator.size() == line.size() || source_.has_warned(offset_)) continue;
      source_.warn(offset_,
                   "this comment goes on after a Unicode line separator, which some editors show as a line end");
    }
    return line.size();
  }

  for (const auto& [opening, closing] : lexicon_.block_comments) {
    if (!at(opening)) continue;
    if (on_block_comment) on_block_comment(offset_);
    // After a typed opening, a typeset closing is text, unless nothing else would close the comment.
    std::size_t length = text.starts_with(opening) ? block_length(opening, closing, false) : 0;
    if (length == 0) length = block_length(opening, closing, true);
    if (length == 0) fail(fmt::format("this comment is never closed with '{}'", closing));
    return length;
  }
  return 0;
}

void Scanner::seek(Offset offset) {
  previous_end_ = offset_ = offset;
  for (std::size_t length = 0; (length = blank_length(rest())) || (length = comment_length());)
    offset_ += static_cast<Offset>(length);
}

void Scanner::skip_token() {
  if (at("\"")) return static_cast<void>(quoted());
  advance(at_name() ? name_length() : first_character(rest()).length);
}

std::size_t Scanner::length_of(std::string_view token) const {
  // Nearly every token that a parser tries is ruled out by the first byte.
  if (const char first = source_.text()[offset_]; first != token[0] && (first & 0x80) == 0) return 0;

  const std::string_view text = rest();
  const std::size_t length = spelled_length(text, token);
  if (length == 0) return 0;

  // A sign such as π, which stands for a whole word, needs no space after it.
  if (continues_name(token.substr(token.size() - 1))) {
    const bool is_sign = !token.starts_with(first_character(text).spelling);
    return is_sign || !continues_name(first_character(text.substr(length)).spelling) ? length : 0;
  }
  const auto is_longer = [&](std::string_view other) {
    return other.size() > token.size() && spelled_length(text, other);
  };
  return std::ranges::any_of(lexicon_.long_symbols, is_longer) ? 0 : length;
}

bool Scanner::accept(std::string_view token) {
  const std::size_t length = length_of(token);
  if (length > 0) advance(length);
  return length > 0;
}

bool Scanner::accept_any(std::initializer_list<std::string_view> tokens) {
  return std::ranges::any_of(tokens, [&](std::string_view token) { return accept(token); });
}

bool Scanner::accept_all(std::initializer_list<std::string_view> tokens) {
  return attempt([&] { return std::ranges::all_of(tokens, [&](std::string_view token) { return accept(token); }); });
}

void Scanner::expect(std::string_view token) {
  if (!accept(token)) expected(fmt::format("'{}'", token));
}

bool Scanner::at_name() const {
  const std::string_view first = first_character(rest()).spelling;
  return !first.empty() && starts_name(first[0]);
}

std::size_t Scanner::name_length() const {
  if (!at_name()) return 0;
  const std::string_view text = rest();
  std::size_t length = 0;
  for (Character next; continues_name((next = first_character(text.substr(length))).spelling);) length += next.length;
  return length;
}

std::string_view Scanner::peek_name() const {
  const std::string_view written = rest().substr(0, name_length());
  if (std::ranges::none_of(written, [](char c) { return (c & 0x80) != 0; })) return written;
  return *respelled_names_.insert(respelled(written)).first;
}

std::string Scanner::name(std::string_view what) {
  const std::string_view written = rest().substr(0, name_length());
  if (written.empty()) expected(what);
  advance(written.size());
  return respelled(written);
}

bool Scanner::at_number() const {
  const std::string_view text = rest();
  return !text.empty() && (is_digit(text[0]) || (text[0] == '.' && text.size() > 1 && is_digit(text[1])));
}

Rational Scanner::number() {
  if (!at_number()) expected("a number");
  const std::string_view text = rest();
  std::size_t length = 0, end = 0;  // of what is read, and of that up to its last digit
  const auto take = [&](std::string_view allowed) {
    const Character next = first_character(text.substr(length));
    const bool fits = next.spelling.size() == 1 && allowed.find(next.spelling[0]) != std::string_view::npos;
    if (fits) length += next.length;
    return fits;
  };
  const auto take_digits = [&] {
    while (take("0123456789")) end = length;
    length = end;
  };

  take_digits();
  if (take(".")) take_digits();
  if (take("eE")) {
    take("+-");
    take_digits();
  }

  if (end > max_literal_digits)
    fail(fmt::format("this number is longer than the limit of {} digits", max_literal_digits));
  auto value = Rational::parse(respelled(text.substr(0, end)));
  if (!value) fail(fmt::format("this number's exponent is beyond the limit of {}", Rational::max_exponent));
  advance(end);
  return std::move(*value);
}

slong Scanner::whole_number(slong least, slong most, std::string_view what) {
  const Offset start = offset_;
  const Rational value = number();
  if (!value.is_integer() || value < least || value > most)
    fail(start, fmt::format("{} is a whole number from {} to {}", what, least, most));
  return *value.numerator().small();
}

// Between plain marks a curly one is text, and the other way round, unless nothing else would close the quotation.
Quotation Scanner::quoted() {
  if (!at("\"")) expected("a quoted text");
  const std::string_view text = rest();
  const std::size_t begin = length_of("\"");
  for (const bool any_mark_closes : {false, true}) {
    std::string value;
    for (std::size_t i = begin; i < text.size(); value += text[i++]) {
      const bool is_like_opening = (text[i] == '"') == (text[0] == '"');
      if (const std::size_t mark = spelled_length(text.substr(i), "\""); mark && (is_like_opening || any_mark_closes)) {
        Quotation result{std::move(value), offset_ + static_cast<Offset>(begin), offset_ + static_cast<Offset>(i)};
        advance(i + mark);
        return result;
      }
      if (lexicon_.has_escapes && text[i] == '\\' && i + 1 < text.size()) ++i;
    }
  }
  fail("this quotation is never closed");
}

void Scanner::expected(std::string_view what) const {
  if (at_end()) source_.fail(previous_end_, fmt::format("expected {}, but the text ends", what));
  const std::string_view found = at_name() ? peek_name() : rest().substr(0, first_character(rest()).length);
  fail(fmt::format("expected {}, but found '{}'", what, found.substr(0, 60)));
}

Scanner::Nesting::Nesting(Scanner& scanner) : scanner_(scanner) {
  if (scanner.depth_ >= max_nesting)
    scanner.fail(fmt::format("this is nested deeper than the limit of {}", max_nesting));
  ++scanner.depth_;
}

}  // namespace surely
