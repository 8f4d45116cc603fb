#include "models/languages/labelled/automaton.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace surely::labelled {

const Rule& Automaton::rule(Action action, Index state, Index top) const {
  const Index head = heads.find({kind_of(action), state, top});
  const Rule& found = rules[head != no_index ? head : heads.find({kind_of(action), state, any_top})];
  if (found.is_missing && !source->has_warned(found.place)) {
    source->warn(found.place,
                 fmt::format("'{}' has no {} rule{}, so a run that needs one is stuck", names[state],
                             action_names[kind_of(action)], top < empty_stack ? " for " + symbols[top] : ""));
  }
  return found;
}

bool Automaton::is_final(Index kind) const {
  return std::ranges::all_of(matrix[kind], [](Precedence relation) { return relation == Precedence::takes; });
}

Precedence Automaton::precedence(Index top_kind, Index state) const {
  return top_kind == empty_stack ? Precedence::yields : matrix[top_kind][states[state].kind];
}

std::string Automaton::name(Index state) const {
  return state == done ? "done" : state == stuck ? "stuck" : names[state];
}

Letter Automaton::letter(const Labelling& labelling, Role role, Index state) const {
  if (has_ended(state)) return {role, state == done ? labelling.done : labelling.stuck};
  Valuation atoms = labelling.at(state, states[state].kind);
  for (const Index label : states[state].labels) atoms |= labelling.of_name[2][label];
  return {role, atoms};
}

}  // namespace surely::labelled
