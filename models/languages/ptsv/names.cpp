#include "models/languages/ptsv/names.hpp"

#include <fmt/core.h>

namespace surely::ptsv {

Index Names::intern(const std::string& name) {
  const auto [entry, is_new] = indices_.try_emplace(name, size());
  if (is_new) names_.push_back(name);
  return entry->second;
}

Index Names::find(const std::string& name) const {
  const auto found = indices_.find(name);
  return found == indices_.end() ? no_index : found->second;
}

Labelling::Labelling(const std::vector<Atom>& atoms, const Names& states, const Names& symbols, std::string_view sorts)
    : of_state(states.size()), of_symbol(symbols.size()) {
  ensure(atoms.size() <= max_atoms, "the atoms fit in a valuation");
  Valuation bit = 1;
  for (const Atom& atom : atoms) {
    const Index state = states.find(atom.text), symbol = symbols.find(atom.text);
    if (state != no_index) of_state[state] |= bit;
    if (symbol != no_index) of_symbol[symbol] |= bit;
    if (atom.text == "done") {
      done |= bit;
    } else if (atom.text == "stuck") {
      stuck |= bit;
    } else if (state == no_index && symbol == no_index) {
      std::vector<std::string> known{"done", "stuck"};
      for (const Names* names : {&states, &symbols})
        known.insert(known.end(), names->all().begin(), names->all().end());
      atom.source->fail(atom.offset, fmt::format("'{}' is not {} of the model, nor done or stuck{}", atom.text, sorts,
                                                 suggestion(atom.text, known)));
    }
    bit <<= 1;
  }
}

void Labelling::close(Run& run) const {
  if (run.end != Run::End::cut_short)
    run.trace.push_back({Role::inner, run.end == Run::End::terminated ? done : stuck});
}

}  // namespace surely::ptsv
