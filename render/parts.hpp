// The part of a report that each kind of result adds, and what several of them share.
#pragma once

#include "render/render.hpp"

namespace surely::render {

using engine::Answer;

void add(Report& report, const Answer& answer, const engine::TerminationResult& result);
void add(Report& report, const Answer& answer, const engine::PosteriorResult& result);
void add(Report& report, const Answer& answer, const engine::CheckResult& result);
void add(Report& report, const Answer& answer, const engine::DeadlineResult& result);
void add(Report& report, const Answer& answer, const engine::CurveResult& result);
void add(Report& report, const Answer& answer, const engine::RegionsResult& result);
void add(Report& report, const Answer& answer, const engine::SimulationResult& result);
void add(Report& report, const Answer& answer, const engine::ConversionResult& result);
void add(Report& report, const Answer& answer, const engine::RootsResult& result);
void add(Report& report, const Answer& answer, const engine::DecisionResult& result);

// A field for each, and a row for each that says something new. `expression` is that of a posterior.
void add_findings(Report& report, const proofs::Findings& findings, bool wants_exact,
                  const std::string& expression = "");
void add_argument(Report& report, const std::optional<Argument>& argument);
void add_strategy(Report& report, const Strategy& scheduler);
void add_gaps(Report& report, const std::vector<std::string>& gaps, const std::string& label);
void add_adversary(Report& report, const delays::Adversary& adversary);

}  // namespace surely::render
