// Probabilistic pushdown automata. A pBPA is one with a single state, which has the empty name.
#pragma once

#include "models/languages/ptsv/reader.hpp"
#include "models/languages/ptsv/treestack/machine.hpp"

namespace surely::ptsv {

struct Pushdown {
  struct Rewrite {
    Index state;
    std::vector<Index> word;  // replaces the top symbol; its first symbol becomes the top
  };
  struct Rules {
    Choice<Rewrite> choice;
    Offset place = no_index;
  };

  Kind kind = Kind::ppda;
  SharedSource source;
  Sort states{"state"}, symbols{"stack symbol"};  // the run starts with the first of each
  KeyTable heads;                                 // the pairs of a state and a symbol that have rules
  std::vector<Rules> rules;

  const Rules& at(Index state, Index symbol) const;  // for a run that is there; warns of a name without rules
  std::string describe(Index state, Index symbol) const;
};

Pushdown read_pushdown(Reader& reader);
std::unique_ptr<RecursiveModel> model_of(Pushdown automaton);
SharedMachine machine_of(std::shared_ptr<const Pushdown> automaton);

}  // namespace surely::ptsv
