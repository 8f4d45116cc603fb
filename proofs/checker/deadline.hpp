// The value of a scheduler, and its optimality, on the decision graph of a program with delays.
//
// A policy that takes a best branch at every choice, given its own later decisions, makes the objective of
// models/delays/optimality.hpp least among all schedulers, by induction from the endings. So a scheduler is optimal if
// it does as well as that policy. A word is optimal if each leaf of a complete tree of prefixes does no better, even
// when the policy takes over there.
#pragma once

#include "proofs/checker/verify.hpp"

namespace surely::proofs {

// The probabilities T of ending in time, and V of failing an observe in time.
struct Chances {
  ExpConstant ended, violated;

  ExpConstant accepted() const { return 1 - violated; }
};

struct DelayWorkings {
  delays::Program program;
  Rational running_bound, bound;
  bool counts_waits = true;
  delays::DecisionGraph graph;
  delays::Mass outcome;  // of the scheduler
  Chances chances;

  bool differs_from(const delays::Scheduler& other) const;  // in its probability
};

// The graph on which a scheduler is checked. It tells apart whatever the rules mention.
delays::DecisionGraph graph_for(const delays::Program& program, const delays::Scheduler& scheduler,
                                const Rational& running_bound, bool counts_waits);

Answer check_deadline(const SharedSource& source, const Question& question, const Proof& proof,
                      const std::optional<Rational>& running_bound);

}  // namespace surely::proofs
