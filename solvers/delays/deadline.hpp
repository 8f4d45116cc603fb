// The least or greatest probability of ending within a total time, given the observations, and a scheduler for it.
// Without `observe` this is one backward induction, or one search of the words. With it, Dinkelbach's iteration
// repeats that step against the best ratio so far. Each step improves strictly, and the schedulers are finitely many.
#pragma once

#include "models/forms/decisions/optimality.hpp"
#include "models/forms/decisions/scheduler.hpp"
#include "models/forms/decisions/valuation.hpp"
#include "solvers/delays/reduction.hpp"

namespace surely::delays {

struct Optimum {
  Conditional value;    // undefined only if it is so under every scheduler
  Scheduler scheduler;  // proved to be optimal
};

// The valuation and the reduction must be of the graph's arena, for one bound and the adversary's class.
Optimum optimum(const DecisionGraph& graph, EndingValues& valuation, const Reduction& reduction,
                const Adversary& adversary);

// Finds the hints of a certificate for a scheduler that is already known to be optimal.
// The valuation and the reduction are those of the graph's arena, for one bound and the adversary's class.
Optimality optimality_of(const DecisionGraph& graph, EndingValues& valuation, const Reduction& reduction,
                         const Adversary& adversary, const Scheduler& scheduler);

}  // namespace surely::delays
