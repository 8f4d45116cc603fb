// Restricted probabilistic tree-stack automata, as a file gives them. Each stack symbol is a direction.
#pragma once

#include "models/languages/common/machines/machine.hpp"
#include "models/languages/ptsv/reader.hpp"

namespace surely::ptsv {

struct TreeStack {
  static constexpr Index max_undeclared_restriction = 2000;

  SharedSource source;
  std::optional<Index> restriction;                                   // as declared
  Sort states{"state"}, memories{"memory"}, symbols{"stack symbol"};  // the run starts with the first of each
  KeyTable heads;  // the states, memories and symbols that have rules
  std::vector<Choice<Operation>> rules;

  const Choice<Operation>& at(Control control) const;  // for a run that is there; warns of a name without rules
};

TreeStack read_tree_stack(Reader& reader);
std::unique_ptr<RecursiveModel> model_of(TreeStack automaton);

}  // namespace surely::ptsv
