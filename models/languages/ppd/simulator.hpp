// Runs a program with random draws and random waits. It shares only the parser and the evaluator with the exact
// analysis, so each checks the other. Its counts are estimates and prove nothing.
#pragma once

#include <cstdint>
#include <optional>

#include "models/forms/decisions/scheduler.hpp"
#include "models/languages/ppd/program.hpp"

namespace surely::delays {

struct Experiment {
  std::uint64_t runs = 0, seed = 0, max_steps = 0;
  std::optional<Rational> bound;       // on running plus waiting time
  std::optional<Scheduler> scheduler;  // without one, a fair coin makes each choice
  bool counts_waits = true;
};

struct Tally {
  std::uint64_t ended = 0, violated = 0, late = 0, cut_off = 0;
};

// The tally depends on the seed, and not on the number of threads.
Tally simulate(const Program& program, const Experiment& experiment);

}  // namespace surely::delays
