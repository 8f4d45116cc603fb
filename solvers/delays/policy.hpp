// Backward induction: the decisions that make an objective least, proved.
// Balls settle each choice whose branches they separate. For any other, the exact difference of the two branches is
// pushed down to the endings and its sign is taken there. If that grows dear, the balls get more precision first.
#pragma once

#include <vector>

#include "solvers/delays/objective.hpp"

namespace surely::delays {

struct Policy {
  Decisions decisions;
  std::vector<Ball> values;  // the least objective from each node
  Precision precision = 0;
};

// Where the decisions are proved optimal: wherever a run from the start can arrive under them, or at every node.
enum class Coverage { from_start, everywhere };

// An exact tie goes to the left.
Policy optimal_policy(const Arena& arena, Objective& objective, Coverage coverage);

}  // namespace surely::delays
