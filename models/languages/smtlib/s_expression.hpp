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

  bool is(std::string_view word) const { return kind == symbol && name == word; }
};

Lexicon lexicon();
Expression read_expression(Scanner& scanner);

bool is_plain_symbol(std::string_view name);  // it needs no bars

}  // namespace surely::smt
