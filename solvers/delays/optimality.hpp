// Finds the hints of a certificate for a scheduler that is already known to be optimal.
#pragma once

#include "models/forms/decisions/optimality.hpp"
#include "models/forms/decisions/valuation.hpp"
#include "solvers/delays/reduction.hpp"

namespace surely::delays {

// The valuation and the reduction are those of the graph's arena, for one bound and the adversary's class.
Optimality optimality_of(const DecisionGraph& graph, Valuation& valuation, const Reduction& reduction,
                         const Adversary& adversary, const Scheduler& scheduler);

}  // namespace surely::delays
