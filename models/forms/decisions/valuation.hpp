// What the endings of an arena are worth at a given bound.
#pragma once

#include <vector>

#include "algebra/exponential.hpp"
#include "models/forms/decisions/flow.hpp"

namespace surely::delays {

// T / (1 - V), where T is the probability of ending in time and V that of failing an `observe` in time.
struct Conditional {
  ExpConstant ended, violated;

  ExpConstant accepted() const { return 1 - violated; }
  bool is_defined() const { return violated != 1; }  // V can be 1 only if waits are ignored

  // These need it to be defined.
  int compare(const Rational& other) const;  // the sign of the difference
  int compare(const Conditional& other) const;
  Expr expr() const;
  // With its closed form if that is short or insisted on.
  Number number(int digits, bool insists_on_exact) const;
};

class EndingValues {
 public:
  EndingValues(const Arena& arena, const Rational& bound);
  // From the weights by node, and a ball around each.
  EndingValues(const Arena& arena, std::vector<ExpConstant> weights, std::vector<Ball> balls)
      : arena_(arena), weights_(std::move(weights)), balls_(std::move(balls)) {}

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

// Balls of this accuracy decide most comparisons.
constexpr Precision first_precision = 120;

// The sign of a * b + c * d. The products are multiplied out only if balls cannot tell.
int sign_of_products(const ExpConstant& a, const ExpConstant& b, const ExpConstant& c, const ExpConstant& d);

Ball weighted_sum(const Mass& mass, const std::vector<Ball>& values, Precision precision);

}  // namespace surely::delays
