// Schedulers for people: as a table of rules, and as a Graphviz graph of the runs under them.
#pragma once

#include <string>
#include <vector>

#include "models/languages/ppd/scheduler.hpp"

namespace surely::delays {

using Table = std::vector<std::vector<std::string>>;

std::string summary_of(const Scheduler& scheduler);  // the word, or the number of rules

// One row for each of the first rules, under a head.
Table rule_table(const Program& program, const Rules& rules, std::size_t most);

// The situations in which the second scheduler decides otherwise than the first, as short phrases.
std::string changes_between(const Program& program, const DecisionGraph& graph, const Rules& before,
                            const Rules& after);

// Large graphs are cut off where the running time is greatest, and say so.
std::string graphviz(const Program& program, const DecisionGraph& graph, const Scheduler& scheduler);

}  // namespace surely::delays
