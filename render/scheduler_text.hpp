// Schedulers for people: as a table of rules, and as a Graphviz graph of the runs under them.
#pragma once

#include <string>
#include <vector>

#include "models/forms/decisions/scheduler.hpp"
#include "models/languages/ppd/program.hpp"
#include "render/report.hpp"

namespace surely::render {

std::string summary_of(const delays::Scheduler& scheduler);  // the word, or the number of rules

// One row for each of the first rules, under a head.
Table rule_table(const delays::Program& program, const delays::Rules& rules, std::size_t most);

// The situations in which the second scheduler decides otherwise than the first, as short phrases.
std::string changes_between(const delays::Program& program, const delays::DecisionGraph& graph,
                            const delays::Rules& before, const delays::Rules& after);

}  // namespace surely::render
