// The optimum as a function of the total time, above the bound on the running time.
// A sweep keeps decisions that are optimal just after the current time. Each choice compares its branches by an
// exponential polynomial, and no decision can change before the first time at which one of those changes sign. With
// `observe` the comparison is Dinkelbach's, against the functions of the current optimum.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "algebra/exponential_roots.hpp"
#include "models/forms/decisions/scheduler.hpp"
#include "models/forms/decisions/valuation.hpp"

namespace surely::delays {

// From `from` to `to`, both included, the scheduler is optimal and its probability is ended / (1 - violated).
struct Segment {
  ExpRoot from;
  std::optional<ExpRoot> to;  // the last segment has no end
  ExpPolynomial ended, violated;
  Scheduler scheduler;

  Conditional at(const Rational& time) const { return {ended.at(time), violated.at(time)}; }
  Expr function(const Expr& time) const { return Expr::quotient(ended.expr(time), (1 - violated).expr(time)); }
  double approximate(double time) const;  // for drawing
};

// Neighbouring segments have different functions. `found` sees each segment as soon as it is proved.
std::vector<Segment> optimal_curve(const DecisionGraph& graph, const Rational& running_bound,
                                   const Adversary& adversary, const std::function<void(const Segment&)>& found = {});

// The first segment that holds the time, which must not be below the running bound.
std::size_t segment_at(const std::vector<Segment>& curve, const Rational& time);

}  // namespace surely::delays
