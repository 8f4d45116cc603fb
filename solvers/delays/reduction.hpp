// Merges the nodes of an arena that have the same future, and drops those from which no run can end in time.
// Most ties between two branches become an equality of nodes, which no arithmetic then has to prove.
#pragma once

#include <optional>
#include <vector>

#include "models/delays/scheduler.hpp"
#include "solvers/delays/question.hpp"

namespace surely::delays {

// It has the endings and the weights of the original. Draws lose their edges to Arena::late.
struct Reduction {
  Arena arena;
  std::vector<Index> image;  // of each node of the original
};

// With a bound, endings that cannot meet it count as late. For `words` a choice stays even if its branches are
// alike, because it uses up a letter.
Reduction reduce(const Arena& arena, const std::optional<Rational>& bound, SchedulerClass schedulers);

// The rules that make these decisions of the reduced arena.
Rules rules_of(const Program& program, const DecisionGraph& graph, const Reduction& reduction,
               const Decisions& decisions);

}  // namespace surely::delays
