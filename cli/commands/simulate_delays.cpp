#include "cli/commands/simulate_delays.hpp"

#include <fmt/core.h>

#include <cmath>

#include "cli/commands/delays/options.hpp"
#include "cli/commands/delays/scheduler_text.hpp"
#include "models/languages/ppd/simulator.hpp"

namespace surely {

std::vector<Option> delay_simulation_options() {
  std::vector<Option> options{delays::bound_option, delays::under_option, delays::ignore_waits_option};
  for (Option& option : options) option.help = ".ppd: " + option.help;
  return options;
}

Report simulate_delays(Invocation& call, const SharedSource& source, std::uint64_t runs, std::uint64_t seed,
                       std::uint64_t max_steps) {
  using namespace delays;
  const Arguments& arguments = call.arguments;
  const Program program = program_of(call, source);
  const Experiment experiment{runs,
                              seed,
                              max_steps,
                              time_of(arguments, "bound"),
                              given_scheduler(call, program),
                              !arguments.has("ignore-waits")};
  const Tally tally = simulate(program, experiment);

  Report report = call.new_report();
  Json& json = report.json();
  json = {{"estimate", true},          {"runs", experiment.runs},    {"seed", experiment.seed},
          {"frequency", nullptr},      {"standard_error", nullptr},  {"max_steps", experiment.max_steps},
          {"terminated", tally.ended}, {"rejected", tally.violated}, {"late", tally.late},
          {"cut_short", tally.cut_off}};
  if (experiment.bound) json["bound"] = experiment.bound->str();
  report.headline("Every run failed an observation, so there is no estimate.");
  if (const auto accepted = static_cast<double>(experiment.runs - tally.violated); accepted > 0) {
    const double frequency = static_cast<double>(tally.ended) / accepted;
    const double error = std::sqrt(frequency * (1 - frequency) / accepted);
    json["frequency"] = frequency;
    json["standard_error"] = error;
    report.headline(fmt::format("Estimate, not a proof: {:.4g} of the {}runs ended{}, with standard error {:.2g}.",
                                frequency, tally.violated > 0 ? "accepted " : "",
                                experiment.bound ? " within time " + experiment.bound->str() : "", error));
  }
  report.row("runs", fmt::format("{}, with seed {}", experiment.runs, experiment.seed));
  report.row("ended", std::to_string(tally.ended));
  if (program.has(Instruction::Kind::observe)) report.row("failed an observe", std::to_string(tally.violated));
  if (experiment.bound) report.row("out of time", std::to_string(tally.late));
  if (tally.cut_off > 0)
    report.row("cut short", fmt::format("{}, after {} steps", tally.cut_off, experiment.max_steps));
  if (program.has(Instruction::Kind::choose))
    report.row("scheduler", experiment.scheduler ? summary_of(*experiment.scheduler)
                                                 : "a fair coin at each choice; --under gives another");
  return report;
}

}  // namespace surely
