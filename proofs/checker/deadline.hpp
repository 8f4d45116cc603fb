// The answer of `deadline`: the value of a scheduler on the decision graph of a program with delays.
#pragma once

#include "models/forms/decisions/valuation.hpp"
#include "models/languages/ppd/decision_graph.hpp"
#include "proofs/checker/verify.hpp"

namespace surely::proofs {

struct DelayWorkings {
  delays::Program program;
  Rational running_bound, bound;
  bool counts_waits = true;
  delays::DecisionGraph graph;
  delays::Mass outcome;  // of the scheduler
  delays::Conditional chances;

  bool differs_from(const delays::Scheduler& other) const;  // in its probability
};

// A probability that is undefined is left out.
Findings findings_of(const delays::Conditional& chances, bool observes, int digits, bool exact,
                     const std::optional<Threshold>& threshold);

// Of the graph on which a scheduler is checked. It tells apart whatever the rules mention.
delays::GraphOptions graph_options(const delays::Program& program, const delays::Scheduler& scheduler,
                                   const Rational& running_bound, bool counts_waits);

Verified check_deadline(const SharedSource& source, const Question& question, const Proof& proof,
                        const std::optional<Rational>& running_bound);

}  // namespace surely::proofs
