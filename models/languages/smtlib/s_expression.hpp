// The bracketed lists that SMT-LIB is written in.
#pragma once

#include <string>
#include <vector>

#include "models/text/scanner.hpp"

namespace surely::smt {

struct Expression {
  enum Kind { list, symbol, number, text };

  Kind kind = list;
  Offset offset = 0;
  std::string name = {};  // of a symbol, without the bars that may quote it
  Rational value = 0;
  std::vector<Expression> items = {};
  bool is_quoted = false;

  bool is(std::string_view word) const { return kind == symbol && name == word; }
  bool is_reserved(std::string_view word) const { return is(word) && !is_quoted; }  // |let| is an ordinary symbol
};

Lexicon lexicon();
// A bare word may be pasted from a page. It is respelled only if that makes it a number or one of the words of the
// language, so that two names never become one.
Expression read_expression(Scanner& scanner, const std::vector<std::string>& known_words);

bool is_plain_symbol(std::string_view name);  // it needs no bars

}  // namespace surely::smt
