// An equation system, or a question about it, as text for people and for other tools. All is exact.
#pragma once

#include "algebra/number.hpp"
#include "models/forms/equations/equations.hpp"

namespace surely {

// The variables with their meanings, the time of each term, and the positions with their caps and moves.
std::string readable_text(const Equations& equations);

// SMT-LIB 2 that asserts x = f(x) and x >= 0, and defines `probability`. Every solution is at least the least one,
// so adding (< probability r) or (<= probability r) is satisfiable exactly if the true probability is that small.
std::string smtlib_text(const Equations& equations);

// A question about the least solution that the solver left open, written for another tool:
// is the sum of the parts so related to bound * scale?
struct Residual {
  std::vector<Variable> parts;
  Threshold comparison;
  Variable scale = one;
  std::string meaning;  // what `sat` says; only our own words

  static Residual divergence(const Equations& equations, Position position);  // it must have a cap
};

// An SMT-LIB 2 script that is satisfiable exactly if the answer is yes. It holds only the equations that matter.
std::string smtlib_text(const System& system, const Residual& residual);

}  // namespace surely
