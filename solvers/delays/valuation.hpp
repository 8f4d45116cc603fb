// What the endings of an arena are worth at a given bound, and what a scheduler tries to make least.
#pragma once

#include <map>
#include <vector>

#include "algebra/exponential.hpp"
#include "models/delays/flow.hpp"

namespace surely::delays {

// T / (1 - V), where T is the probability of ending in time and V that of failing an `observe` in time.
struct Conditional {
  ExpConstant ended, violated;

  ExpConstant accepted() const { return 1 - violated; }
  bool is_defined() const { return violated != 1; }  // V can be 1 only if waits are ignored

  // These need it to be defined.
  int compare(const Rational& other) const;  // the sign of the difference
  int compare(const Conditional& other) const;
  std::string str() const;
  // With its closed form if that is short or insisted on.
  Number number(int digits, bool insists_on_exact) const;
};

class Valuation {
 public:
  Valuation(const Arena& arena, const Rational& bound);

  const Arena& arena() const { return arena_; }
  const ExpConstant& weight(Index ending) const { return weights_[ending]; }
  Conditional of(const Mass& mass) const;  // which must lie on endings

  // The weights by node, each with at least this relative accuracy.
  const std::vector<Ball>& balls(Precision precision);

 private:
  const Arena& arena_;
  std::vector<ExpConstant> weights_;
  std::vector<Ball> balls_;
};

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

Ball weighted_sum(const Mass& mass, const std::vector<Ball>& values, Precision precision);

}  // namespace surely::delays
