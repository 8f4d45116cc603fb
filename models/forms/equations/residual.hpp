// A question about the least solution that the solver left open, written for another tool.
#pragma once

#include "algebra/number.hpp"
#include "models/forms/equations/equations.hpp"

namespace surely {

// Is the sum of the parts so related to bound * scale?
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
