// Whether a model stops, how likely and how soon; and the distribution of a value when it does.
#pragma once

#include "models/forms/equations/distribution.hpp"
#include "models/forms/equations/quantities.hpp"
#include "models/forms/equations/writers.hpp"
#include "solvers/termination/returns.hpp"

namespace surely {

struct TerminationQuestion {
  int digits = 12;
  bool exact = false;
  std::optional<Threshold> threshold, time_threshold, terminating_time_threshold;
  DistributionQuestion distribution = {};
};

struct TerminationAnswer {
  Measured probability;
  Number returned, rejected;  // its two shares, if a run can end by failing an observation; otherwise unknown
  Verdict ast = Verdict::undecided, past = Verdict::undecided;
  Measured expected_time, terminating_time;
  Number conditional_time;
  std::optional<Number> expected_cost;  // if the model has costs
  DistributionAnswer distribution;
  std::optional<Residual> residual;  // the first question left undecided
  std::vector<Variable> measured;    // the variables that the numbers are read from
};

// Adds stages to the equations. `on_progress` is called whenever more of the answer is proved.
TerminationAnswer analyse_termination(Equations& equations, const TerminationQuestion& question,
                                      Witnesses* witnesses = nullptr,
                                      const std::function<void(const TerminationAnswer&)>& on_progress = {});

struct Posterior {
  std::vector<std::pair<Integer, Number>> outcomes;
  Number returned, rejected, mean;
  std::optional<Number> remainder;
  std::vector<Variable> measured;  // the variables that these are read from
};

Posterior analyse_posterior(Equations& equations, const Demand& demand, Witnesses* witnesses = nullptr);

}  // namespace surely
