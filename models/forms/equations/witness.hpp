// The steps that prove an answer about a system, in the order in which they were proved. Each can be checked by
// evaluation alone, given the steps before it. Write m for the least solution.
//
// A checker keeps a lower and an upper bound for each variable, at first 0 and infinity, and an exact value for some.
// A step replaces them: the solver's later steps were proved from the replaced bounds, not from the best ones.
#pragma once

#include <variant>
#include <vector>

#include "algebra/number_field.hpp"
#include "models/forms/equations/equations.hpp"

namespace surely {

// A number, with its value in the field where that is known, so that it compares with any fraction.
struct Proved {
  Number number;
  std::optional<FieldElement> exact = {};
  bool is_below_one = false;

  Verdict meets(const Threshold& threshold) const {
    if (exact) return verdict_of(threshold.accepts((*exact - threshold.bound).sign()));
    return is_below_one && threshold.bound >= 1 ? verdict_of(threshold.accepts(-1)) : threshold.decide(number);
  }
};

namespace witness {

// With the other variables at their lower bounds, 0 <= l <= f(l) and f'(l) v < v for some v > 0; hence l <= m.
// No v is given if the equations mention none of these variables. For a quotient, or a variable with an exact value,
// the bound follows from the bounds on its parts, or from that value.
struct Lower {
  std::vector<Variable> variables;
  std::vector<Dyadic> values, direction;
};

// With the other variables at their upper bounds, f(u) <= u; hence m <= u. The same two special cases apply.
struct Upper {
  std::vector<Variable> variables;
  std::vector<Dyadic> values;
};

// The variable is at most the cap of its budget, less the lower bounds of the other parts.
struct Budget {
  Variable variable;
  Dyadic value;
};

// A whole component, whose inputs are exact: y = f(y), y > 0, and f'(y) v <= v for some v > 0, strictly somewhere if
// the component is linear; hence y = m. If f'(y) v = v the component is critical. No v is given unless it is recursive.
struct Solution {
  Index component;
  std::vector<FieldElement> values, direction;
};

// The exact values move to a larger field, in which the old generator is this element.
struct Extension {
  FieldElement old_generator;
};

// The remaining steps speak of a group: a strongly connected set of positions, named by one of them. Either d > 0 at
// all of them or at none. Groups that the graph alone decides (see Divergence) get no step.

// The upper bounds on the position's parts sum to less than the lower bound on its cap: d > 0.
struct Deficit {
  Position position;
};

// The position's parts and cap are exact, and so is d.
struct Balance {
  Position position;
};

// Every later group returns, and M r < r within this one, with r > 0 and factors at their upper bounds: d = 0.
struct Contraction {
  Position position;
  std::vector<Dyadic> ranks;  // of the group's positions, ascending
};

// Every later group returns, and these potentials pass `is_martingale`: d = 0, and the expected time is infinite.
struct Martingale {
  Position position;
  std::vector<Rational> potentials;
};

// Every later group returns, and `counter_drift` decides this one, by one exact linear solve that needs no hint.
struct Counter {
  Position position;
};

// d = 0 here and the cap and every other part are exact, so this part is exact.
struct Remainder {
  Position position;
  Variable variable;
};

using Step = std::variant<Lower, Upper, Budget, Solution, Extension, Deficit, Balance, Contraction, Martingale, Counter,
                          Remainder>;

}  // namespace witness

using Witnesses = std::vector<witness::Step>;

}  // namespace surely
