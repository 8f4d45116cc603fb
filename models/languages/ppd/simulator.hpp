// Runs a program with random draws and random waits. It shares only the parser and the evaluator with the exact
// analysis, so each checks the other. Its counts are estimates and prove nothing.
#pragma once

#include <cstdint>
#include <optional>

#include "models/forms/decisions/scheduler.hpp"
#include "models/languages/ppd/program.hpp"
#include "models/logic/model.hpp"

namespace surely::delays {

struct Experiment {
  std::uint64_t runs = 0, seed = 0, max_steps = 0;
  std::optional<Rational> bound;       // on running plus waiting time
  std::optional<Scheduler> scheduler;  // without one, a fair coin makes each choice
  bool counts_waits = true;
};

struct Tally {
  std::uint64_t ended = 0, violated = 0, late = 0, cut_off = 0;
  double time = 0;  // the steps of the runs that ended or failed an observation
  double cost = 0;  // of all runs
};

// The tally depends on the seed, and not on the number of threads.
Tally simulate(const Program& program, const Experiment& experiment);

// A run as that of any recursive model. The labeller gives the atoms before a step, or else after that kind of end.
using Labeller = std::function<Valuation(const Values&, Run::End)>;
Run run_once(const Program& program, std::uint64_t seed, std::size_t max_steps, const Labeller& label);

}  // namespace surely::delays
