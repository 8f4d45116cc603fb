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
  while (end < text.size() && delimiters.find(text[end]) == std::string_view::npos && !blank_length(text.substr(end)))
    ++end;
  return text.substr(0, end);
}

// Takes a "text" or a |symbol|, and gives what is inside. A doubled quotation mark reads as two texts in a row.
std::string take_quoted(Scanner& scanner) {
  const std::string_view rest = scanner.rest();
  std::size_t end = rest.find(rest[0], 1);
  while (const std::size_t length = end == std::string_view::npos ? 0 : scanner.inner_quotation(end))
    end = rest.find('"', end + length);
  if (end == std::string_view::npos) scanner.fail(fmt::format("this '{}' is never closed", rest[0]));
  scanner.seek(scanner.offset() + static_cast<Offset>(end + 1));
  return std::string(rest.substr(1, end - 1));
}

}  // namespace

Lexicon lexicon() { return {{";"}, {}, "", "", {}}; }

Expression read_expression(Scanner& scanner) {
  const Offset start = scanner.offset();
  if (scanner.at_end() || scanner.at(")")) scanner.expected("'('");
  if (scanner.at("\"")) return {Expression::text, start, take_quoted(scanner)};
  if (scanner.at("|")) return {Expression::symbol, start, take_quoted(scanner)};
  if (scanner.accept("(")) {
    const Scanner::Nesting nesting(scanner);
    Expression result{Expression::list, start};
    while (!scanner.accept(")")) {
      if (scanner.at_end()) scanner.source().fail(start, "this '(' is never closed");
      result.items.push_back(read_expression(scanner));
    }
    return result;
  }
  const std::string_view word = first_word(scanner.rest());
  scanner.seek(start + static_cast<Offset>(word.size()));
  if (!starts_number(word)) return {Expression::symbol, start, std::string(word)};
  if (word.size() > Scanner::max_literal_digits) {
    scanner.source().fail(
        start, fmt::format("this number is longer than the limit of {} digits", Scanner::max_literal_digits));
  }
  const auto value = Rational::parse(word);
  if (!value) scanner.source().fail(start, fmt::format("'{}' is neither a number nor a name", word.substr(0, 60)));
  return {Expression::number, start, "", *value};
}

bool is_plain_symbol(std::string_view name) {
  return !name.empty() && !starts_number(name) && std::ranges::all_of(name, [](unsigned char c) {
    return std::isalnum(c) ||
           std::string_view("~!@$%^&*_-+=<>.?/").find(static_cast<char>(c)) != std::string_view::npos;
  });
}

}  // namespace surely::smt
