// What a scheduler tries to make least.
#pragma once

#include <map>

#include "models/forms/decisions/valuation.hpp"

namespace surely::delays {

// The linear function `on_ending * T + on_violation * V` of a mass.
class Objective {
 public:
  Objective(Valuation& valuation, ExpConstant on_ending, ExpConstant on_violation);

  // A scheduler is better than the reference exactly if it makes this smaller than the reference does (Dinkelbach).
  static Objective to_improve(Valuation& valuation, const Conditional& reference, int direction);

  const std::vector<Ball>& payoffs(Precision precision);  // of late runs and of each ending
  int sign(const Mass& mass);                             // exactly

 private:
  Valuation& valuation_;
  ExpConstant on_ending_, on_violation_;
  std::map<Precision, std::vector<Ball>> payoffs_;
};

}  // namespace surely::delays
