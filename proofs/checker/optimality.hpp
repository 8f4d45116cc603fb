// Checks that no scheduler of its class beats a given one.
//
// A policy that takes a best branch at every choice, given its own later decisions, makes the objective of
// models/forms/decisions/optimality.hpp least among all schedulers, by induction from the endings. So a scheduler is
// optimal if it does as well as that policy. A word is optimal if each leaf of a complete tree of prefixes does no
// better, even when the policy takes over there, or is no better than a split that leaves the same runs open. Those
// runs move down with each letter, so such citations form no cycle.
#pragma once

#include "models/forms/decisions/merger.hpp"
#include "models/forms/decisions/valuation.hpp"
#include "proofs/certificate/certificate.hpp"

namespace surely::proofs {

// The graph under the policy and under the scheduler, with like nodes merged. This needs no waiting times.
struct Copies {
  Copies(const delays::DecisionGraph& graph, const Rational& bound, const delays::Scheduler& scheduler,
         const std::optional<delays::Optimality>& hints);

  const delays::Arena& original;
  delays::Merger merger;
  delays::Decisions policy;            // these two are empty without hints
  delays::Merger::Image under_policy;  // its nodes come first
  Index end_of_policy = 0;
  delays::Merger::Image for_words;  // with the choices open; empty for rules
  Index start_of_rules = no_index;
  delays::Mass outcome;  // of the scheduler
};

// The chances are those of the outcome. Throws Rejected.
void check_optimality(const Copies& copies, delays::EndingValues& valuation, const delays::Conditional& chances,
                      const delays::Optimality& hints, bool is_angelic);

}  // namespace surely::proofs
