#include "models/languages/smtlib/s_expression.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "models/text/encoding.hpp"
#include "support/text.hpp"

namespace surely::smt {
namespace {

bool starts_number(std::string_view word) {
  if (word.starts_with('-')) word.remove_prefix(1);
  if (word.starts_with('.')) word.remove_prefix(1);
  return !word.empty() && is_digit(word[0]);
}

std::string_view first_word(std::string_view text) {
  constexpr std::string_view delimiters = "();\"|";
  std::size_t end = 0;
  for (Character next; end < text.size() && !blank_length(text.substr(end)); end += next.length) {
    next = first_character(text.substr(end));
    if (next.spelling.find_first_of(delimiters) != std::string_view::npos) break;
  }
  return text.substr(0, end);
}

std::string between_bars(Scanner& scanner) {
  const std::string_view rest = scanner.rest();
  const std::size_t end = rest.find('|', 1);
  if (end == std::string_view::npos) scanner.fail("this '|' is never closed");
  scanner.advance(end + 1);
  return std::string(rest.substr(1, end - 1));
}

}  // namespace

// A doubled quotation mark reads as two texts in a row.
Lexicon lexicon() { return {.line_comments = {";"}, .block_comments = {}, .name_starts = "", .has_escapes = false}; }

Expression read_expression(Scanner& scanner, const std::vector<std::string>& known_words) {
  const Offset start = scanner.offset();
  if (scanner.at_end() || scanner.at(")")) scanner.expected("'('");
  if (scanner.at("\"")) return {Expression::text, start, scanner.quoted().text};
  if (scanner.at("|")) return {Expression::symbol, start, between_bars(scanner), 0, {}, true};
  if (scanner.accept("(")) {
    const Scanner::Nesting nesting(scanner);
    Expression result{Expression::list, start};
    while (!scanner.accept(")")) {
      if (scanner.at_end()) scanner.fail(start, "this '(' is never closed");
      result.items.push_back(read_expression(scanner, known_words));
    }
    return result;
  }

  const std::string_view written = first_word(scanner.rest());
  const std::string word = respelled(written);
  scanner.advance(written.size());
  if (!starts_number(word)) {
    const bool is_known = word == written || std::ranges::count(known_words, word) > 0;
    return {Expression::symbol, start, is_known ? word : std::string(written)};
  }
  if (word.size() > Scanner::max_literal_digits) {
    scanner.fail(start, fmt::format("this number is longer than the limit of {} digits", Scanner::max_literal_digits));
  }
  const auto value = Rational::parse(word);
  if (!value) scanner.fail(start, fmt::format("'{}' is neither a number nor a name", word.substr(0, 60)));
  return {Expression::number, start, "", *value};
}

bool is_plain_symbol(std::string_view name) {
  return !name.empty() && !starts_number(name) && std::ranges::all_of(name, [](unsigned char c) {
    return std::isalnum(c) ||
           std::string_view("~!@$%^&*_-+=<>.?/").find(static_cast<char>(c)) != std::string_view::npos;
  });
}

}  // namespace surely::smt
