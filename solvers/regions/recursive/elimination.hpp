// Sparse Gaussian elimination of x = A x + b over rational functions, always on the diagonal.
//
// Where A is not negative, its spectral radius is below 1 exactly if every pivot is positive. If A is also irreducible,
// the radius is 1 exactly if the last pivot is zero and the others are positive (I - A is then an M-matrix).
#pragma once

#include <map>
#include <vector>

#include "algebra/cad/workspace.hpp"
#include "algebra/rational_function.hpp"
#include "support/graph.hpp"

namespace surely::regions {

// Arithmetic that counts its work, so that a growth beyond all use ends in LimitReached.
class Calculator {
 public:
  static constexpr slong max_degree = 400;

  explicit Calculator(double work_limit) : work_(work_limit) {}

  RationalFunction sum(const RationalFunction& a, const RationalFunction& b);
  RationalFunction product(const RationalFunction& a, const RationalFunction& b);
  std::optional<RationalFunction> substitute(const RationalFunction& f, Variable variable,
                                             const RationalFunction& value);
  void spend(double work) { work_.spend(work); }

 private:
  void charge(const RationalFunction& a, const RationalFunction& b, double times);

  cad::Workspace work_;
};

struct LinearRow {
  std::map<Index, RationalFunction> entries;  // of A
  RationalFunction constant;
};

struct Eliminated {
  std::vector<RationalFunction> pivots;    // they end at the first that is the zero function
  std::vector<RationalFunction> solution;  // empty if there is such a pivot
};

Eliminated eliminate(std::vector<LinearRow> rows, Calculator& calculator);

}  // namespace surely::regions
