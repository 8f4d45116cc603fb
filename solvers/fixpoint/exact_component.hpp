// Solves one recursive component exactly, given exact coefficients: by elimination if it is linear, and otherwise by
// guessing from a numerical solution. A guess y is accepted only if y = f(y), y > 0, and f'(y) v <= v for some v > 0.
// On a strongly connected component that makes y the least solution m: otherwise y - m > 0, and strict convexity
// would give f'(y) a spectral radius above 1. A linear component is not strictly convex, and needs f'(y) v != v.
#pragma once

#include "algebra/number_field.hpp"
#include "solvers/fixpoint/pattern.hpp"

namespace surely {

// How hard to try. Every limit counts work, never time, so that answers are the same on every machine.
struct Effort {
  Precision precision;  // of the numerical solution
  int degree;           // of the number field
  slong bits;           // of one value
  double work;          // multiplications of an exact factorisation

  static constexpr int levels = 10;
  static Effort at(int level);
};

struct ExactSolution {
  std::vector<FieldElement> values, direction;
  bool is_critical = false;  // the spectral radius of f'(y) is exactly 1

  // Set if the values needed a larger field than the one given.
  Field larger_field;
  FieldElement old_generator;
};

std::optional<ExactSolution> solve_exactly(Pattern& pattern, std::vector<FieldElement> coefficients, const Field& field,
                                           const Effort& effort);

}  // namespace surely
