// The smaller arena that the solvers work on (see models/forms/decisions/merger.hpp), and the way back from its
// decisions.
#pragma once

#include <optional>
#include <vector>

#include "models/forms/decisions/scheduler.hpp"

namespace surely::delays {

struct Reduction {
  Arena arena;
  std::vector<Index> image;  // of each node of the original
};

// With a bound, endings that cannot meet it count as late.
Reduction reduce(const Arena& arena, const std::optional<Rational>& bound, Adversary::Class schedulers);

// The rules that make these decisions of the reduced arena.
Rules rules_of(const DecisionGraph& graph, const Reduction& reduction, const Decisions& decisions);

}  // namespace surely::delays
