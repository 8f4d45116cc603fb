// Probabilistic automata with labelled states, as models: visibly pushdown ones (Winkler, Gehnen and Katoen, 2022) and
// operator precedence ones (Pontiggia, Bartocci and Chiari, 2025). docs/automata.md gives both formats.
#pragma once

#include <memory>

#include "models/logic/model.hpp"

namespace surely {

std::unique_ptr<RecursiveModel> load_labelled_automaton(const SharedSource& source, const Settings& settings);

}  // namespace surely
