// Backward induction: the decisions that make an objective least, proved.
// Balls settle each choice whose branches they separate. For any other, the exact difference of the two branches is
// pushed down to the endings and its sign is taken there. If that grows dear, the balls get more precision first.
#pragma once

#include <map>
#include <vector>

#include "models/forms/decisions/valuation.hpp"

namespace surely::delays {

// What a scheduler tries to make least: the linear function `on_ending * T + on_violation * V` of a mass.
class Objective {
 public:
  Objective(EndingValues& valuation, ExpConstant on_ending, ExpConstant on_violation);

  // A scheduler is better than the reference exactly if it makes this smaller than the reference does (Dinkelbach).
  static Objective to_improve(EndingValues& valuation, const Conditional& reference, int direction);

  const std::vector<Ball>& payoffs(Precision precision);  // of late runs and of each ending
  int sign(const Mass& mass);                             // exactly

 private:
  EndingValues& valuation_;
  ExpConstant on_ending_, on_violation_;
  std::map<Precision, std::vector<Ball>> payoffs_;
};

struct Policy {
  Decisions decisions;
  std::vector<Ball> values;  // the least objective from each node
  Precision precision = 0;

  // Around the least objective that a mass can lead to.
  Ball least(const Mass& mass) const { return weighted_sum(mass, values, precision); }
  Ball least(const Frontier& frontier) const { return least(frontier.ended) + least(frontier.choosing); }
};

// Where the decisions are proved optimal: wherever a run from the start can arrive under them, or at every node.
enum class Coverage { from_start, everywhere };

// An exact tie goes to the left.
Policy optimal_policy(const Arena& arena, Objective& objective, Coverage coverage);

}  // namespace surely::delays
