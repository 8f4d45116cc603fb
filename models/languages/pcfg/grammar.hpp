// Probabilistic context-free grammars, in the notation of NLTK. docs/grammars.md gives it.
//
// A leftmost derivation is a run of the pBPA whose stack holds the nonterminals that are still to be rewritten.
// Terminals take no step and change no choice, so they are not kept.
#pragma once

#include "models/languages/common/automaton_model.hpp"

namespace surely::pcfg {

struct Grammar {
  static constexpr slong max_bits = 1 << 14;  // of a weight, and of the sum of those of one nonterminal

  struct Rule {
    Rational weight;  // positive
    Index right;      // a row of `right_sides`
  };
  struct Definition {
    std::vector<Rule> rules;
    Rational total;           // a rule is applied with its weight divided by this
    Offset place = no_index;  // of the first rule, if there is one
  };

  Sort nonterminals{"nonterminal"};
  Index start = 0;
  std::vector<Definition> definitions;  // of each nonterminal
  Rows<Index> right_sides;
};

bool starts_grammar(const Source& source, Offset first_token);
Grammar read_grammar(const Source& source);  // with any totals

}  // namespace surely::pcfg
