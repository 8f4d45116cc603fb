#include "models/languages/common/automaton_model.hpp"

#include <fmt/core.h>

#include "support/text.hpp"

namespace surely {

// PTSV's own examples diverge through a state named Omega.
void Sort::warn_if_without_rules(const Source& source, Index name) const {
  if (with_rules.contains(name) || same_but_for_case((*this)[name], "Omega") || source.has_warned(offset(name))) return;
  std::vector<std::string> known;
  for (const Index other : with_rules) known.push_back((*this)[other]);
  source.warn(offset(name), fmt::format("the {} '{}' has no rule, so a run that gets there never terminates{}", kind(),
                                        (*this)[name], suggestion((*this)[name], known)));
}

Meanings AutomatonModel::meanings(const std::string& name) const {
  Meanings result{false, name == "done" || name == "stuck"};
  for (const Names* sort : sorts()) {
    if (sort->contains(name)) (sort->is_built_in(sort->find(name)) ? result.is_built_in : result.is_own) = true;
  }
  return result;
}

Labelling AutomatonModel::label(const std::vector<Atom>& atoms) const {
  ensure(atoms.size() <= max_atoms, "the atoms fit in a valuation");
  Labelling result;
  for (const Names* sort : sorts()) result.of_name.emplace_back(sort->size());

  for (Valuation bit = 1; const Atom& atom : atoms) {
    if (const Meanings meant = meanings(atom.text); !meant.is_own && !meant.is_built_in) {
      std::vector<std::string> known{"done", "stuck"}, kinds;
      for (const Names* sort : sorts()) {
        known.insert(known.end(), sort->all().begin(), sort->all().end());
        if (!sort->contains("")) kinds.push_back("a " + sort->kind());  // the one state of a pBPA has no name
      }
      atom.source->fail(atom.offset, fmt::format("'{}' is not {} of the model, nor done or stuck{}", atom.text,
                                                 joined(kinds, " or "), suggestion(atom.text, known)));
    }

    if (!atom.is_own && atom.text == "done") result.done |= bit;
    if (!atom.is_own && atom.text == "stuck") result.stuck |= bit;
    for (auto holders = result.of_name.begin(); const Names* sort : sorts()) {
      const Index name = sort->find(atom.text);
      if (name != no_index && !(atom.is_own && sort->is_built_in(name))) (*holders)[name] |= bit;
      ++holders;
    }
    bit <<= 1;
  }
  return result;
}

Simulator AutomatonModel::simulator(const std::vector<Atom>& atoms) const {
  return [this, labelling = label(atoms), traces = !atoms.empty()](Random& random, std::size_t max_steps) {
    Run result = run(traces ? &labelling : nullptr, random, max_steps);
    if (traces && result.end != Run::End::cut_short)
      result.trace.push_back({Role::inner, result.end == Run::End::terminated ? labelling.done : labelling.stuck});
    return result;
  };
}

}  // namespace surely
