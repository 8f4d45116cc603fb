#include <fmt/core.h>

#include <limits>

#include "cli/commands/commands.hpp"
#include "cli/commands/recursive/questions.hpp"
#include "cli/commands/simulate_delays.hpp"
#include "models/languages/registry.hpp"
#include "solvers/estimate.hpp"

namespace surely {
namespace {

Report simulate(Invocation& call) {
  const SharedSource source = call.read(call.arguments.operands[0]);
  constexpr slong most = std::numeric_limits<slong>::max();
  const slong runs = call.arguments.integer("runs", 1, most).value_or(10'000);
  const slong seed = call.arguments.integer("seed", 0, most).value_or(1);
  const slong max_steps = call.arguments.integer("max-steps", 1, most).value_or(10'000);
  if (language_of(*source) == Language::delays) return simulate_delays(call, source, runs, seed, max_steps);
  for (const Option& option : delay_simulation_options()) {
    if (call.arguments.has(option.name)) throw InputError("--" + option.name + " is for programs with delays");
  }
  const Estimate estimate = estimate_termination(*load(call, source).model, runs, seed, max_steps);
  Report report = call.new_report();
  report.headline(fmt::format("Estimate, not a proof: {} of {} runs terminated.", estimate.terminated, runs));
  report.json() = {{"estimate", true},
                   {"runs", runs},
                   {"seed", seed},
                   {"max_steps", max_steps},
                   {"frequency", estimate.frequency()},
                   {"standard_error", estimate.standard_error()},
                   {"terminated", estimate.terminated},
                   {"rejected", estimate.rejected},
                   {"stuck", estimate.stuck},
                   {"cut_short", estimate.cut_short},
                   {"mean_time", estimate.terminated ? Json(estimate.mean_time()) : Json()}};
  report.row("frequency",
             fmt::format("{:.4g}, with standard error {:.2g}", estimate.frequency(), estimate.standard_error()));
  if (estimate.terminated) report.row("mean time of those", fmt::format("{:.4g}", estimate.mean_time()));
  if (estimate.rejected) report.row("ended by a failed observation", std::to_string(estimate.rejected));
  if (estimate.stuck) report.row("stuck", std::to_string(estimate.stuck));
  if (estimate.cut_short) report.row("cut short", fmt::format("{}, after {} steps", estimate.cut_short, max_steps));
  report.row("seed", std::to_string(seed));
  return report;
}

}  // namespace

Command simulate_command() {
  std::vector<Option> options{{"runs", "N", "how many runs (10000)"},
                              {"seed", "N", "of the random choices (1)"},
                              {"max-steps", "N", "cut a run short after that many steps (10000)"},
                              option::set};
  for (const Option& option : delay_simulation_options()) options.push_back(option);
  return {"simulate",
          "An estimate, not a proof, from running the model at random.",
          {"FILE"},
          options,
          {"surely simulate data/branching.pomc --runs 1000 --seed 7", "surely simulate data/hare.ppd --bound 20"},
          simulate};
}

}  // namespace surely
