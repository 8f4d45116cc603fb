// The words and operators of pGCL, in its own spelling, which takes in Pastry's, and in Probably's.
#pragma once

#include "models/languages/ppd/program.hpp"
#include "models/text/expressions.hpp"

namespace surely::delays {

const Lexicon& program_lexicon();
bool is_keyword(std::string_view name);

// The words that open a declaration are free for use as variables.
bool accept_opening(Scanner& in, std::initializer_list<std::string_view> words);
bool has_probablys_spelling(Scanner in);

enum class Usage {
  integer,  // `/` rounds down, except in Probably's files
  query,    // the same, and `=` compares
  exact,    // a probability, a cost or a constant: `/` is exact, and `^` is a power
  weight    // the same, ending before a `+`
};

using Operators = std::vector<Notation<Expression::Op>>;
const Operators& table_for(Usage usage, bool is_probably);

}  // namespace surely::delays
