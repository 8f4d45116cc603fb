// Every rendering of an answer. Each reads the answer alone, and decides nothing.
#pragma once

#include "engine/answer.hpp"
#include "render/report.hpp"

namespace surely::render {

Report report_of(const engine::Answer& answer);  // as text and as JSON

// What a checked certificate proves, and what it leaves open.
Report report_of(const proofs::Certificate& certificate, const std::vector<proofs::Verified>& verified);

// The answer must have evidence for a written proof. A fragment needs amsmath, and tikz if it has a chart.
std::string latex_of(const engine::Answer& answer, bool is_fragment);

// Nothing if the answer has no picture, or too little of it is proved. `until` is where the plot of a curve ends.
std::optional<std::string> svg_of(const engine::Answer& answer, std::optional<double> until = {});

// The scheduler of a deadline, as `--under` reads it, and the runs under it for Graphviz.
std::string scheduler_file(const engine::Answer& answer, const engine::Assignment& values);
std::string graphviz(const engine::DeadlineResult& result);

}  // namespace surely::render
