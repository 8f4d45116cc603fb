// The reports of random runs, which are marked as estimates.
#include <fmt/core.h>

#include <cmath>

#include "render/parts.hpp"
#include "render/scheduler_text.hpp"

namespace surely::render {
namespace {

void add_counts(Report& report, const engine::SimulationResult& result, const Estimate& estimate) {
  const engine::Simulation& asked = result.asked;
  report.headline(fmt::format("Estimate, not a proof: {} of {} runs terminated.", estimate.terminated, asked.runs));
  report.json().update({{"frequency", estimate.frequency()},
                        {"standard_error", estimate.standard_error()},
                        {"terminated", estimate.terminated},
                        {"rejected", estimate.rejected},
                        {"stuck", estimate.stuck},
                        {"cut_short", estimate.cut_short},
                        {"mean_time", estimate.terminated ? Json(estimate.mean_time()) : Json()}});

  report.row("frequency",
             fmt::format("{:.4g}, with standard error {:.2g}", estimate.frequency(), estimate.standard_error()));
  if (estimate.terminated) report.row("mean time of those", fmt::format("{:.4g}", estimate.mean_time()));
  if (estimate.rejected) report.row("ended by a failed observation", std::to_string(estimate.rejected));
  if (estimate.stuck) report.row("stuck", std::to_string(estimate.stuck));
  if (estimate.cut_short)
    report.row("cut short", fmt::format("{}, after {} steps", estimate.cut_short, asked.max_steps));
  report.row("seed", std::to_string(asked.seed));
}

void add_counts(Report& report, const engine::SimulationResult& result, const delays::Tally& tally) {
  const engine::Simulation& asked = result.asked;
  Json& json = report.json();
  json.update({{"frequency", nullptr},
               {"standard_error", nullptr},
               {"terminated", tally.ended},
               {"rejected", tally.violated},
               {"late", tally.late},
               {"cut_short", tally.cut_off}});
  if (asked.bound) json["bound"] = asked.bound->str();

  report.headline("Every run failed an observation, so there is no estimate.");
  if (const auto accepted = static_cast<double>(asked.runs - tally.violated); accepted > 0) {
    const double frequency = static_cast<double>(tally.ended) / accepted;
    const double error = std::sqrt(frequency * (1 - frequency) / accepted);
    json.update({{"frequency", frequency}, {"standard_error", error}});
    report.headline(fmt::format("Estimate, not a proof: {:.4g} of the {}runs ended{}, with standard error {:.2g}.",
                                frequency, tally.violated > 0 ? "accepted " : "",
                                asked.bound ? " within time " + asked.bound->str() : "", error));
  }

  using Kind = delays::Instruction::Kind;
  report.row("runs", fmt::format("{}, with seed {}", asked.runs, asked.seed));
  report.row("ended", std::to_string(tally.ended));
  if (result.program->has(Kind::observe)) report.row("failed an observe", std::to_string(tally.violated));
  if (asked.bound) report.row("out of time", std::to_string(tally.late));
  if (tally.cut_off > 0) report.row("cut short", fmt::format("{}, after {} steps", tally.cut_off, asked.max_steps));
  if (const auto ended = static_cast<double>(tally.ended + tally.violated); ended > 0 && !asked.bound) {
    json["mean_time"] = tally.time / ended;
    report.row("mean steps of those", fmt::format("{:.4g}", tally.time / ended));
  }
  if (result.program->has(Kind::tick)) {
    json["mean_cost"] = tally.cost / static_cast<double>(asked.runs);
    report.row("mean cost", fmt::format("{:.4g}", tally.cost / static_cast<double>(asked.runs)));
  }
  if (result.program->has(Kind::choose))
    report.row("scheduler",
               asked.under ? summary_of(*asked.under) : "a fair coin at each choice; --under gives another");
}

}  // namespace

void add(Report& report, const Answer& /*answer*/, const engine::SimulationResult& result) {
  const engine::Simulation& asked = result.asked;
  report.json() = {{"estimate", true}, {"runs", asked.runs}, {"seed", asked.seed}, {"max_steps", asked.max_steps}};
  std::visit([&](const auto& counts) { add_counts(report, result, counts); }, result.counts);
}

}  // namespace surely::render
