// Arithmetic on rational functions that counts its work, so that a growth beyond all use ends in LimitReached.
#pragma once

#include "algebra/cad/workspace.hpp"
#include "algebra/rational_function.hpp"
#include "support/graph.hpp"

namespace surely::regions {

class Calculator {
 public:
  static constexpr slong max_degree = 400;

  explicit Calculator(double work_limit) : work_(work_limit) {}

  RationalFunction sum(const RationalFunction& a, const RationalFunction& b);
  RationalFunction product(const RationalFunction& a, const RationalFunction& b);
  void add_product(RationalFunction& total, const RationalFunction& a, const RationalFunction& b) {
    total = sum(total, product(a, b));
  }
  std::optional<RationalFunction> substitute(const RationalFunction& f, Variable variable,
                                             const RationalFunction& value);
  void spend(double work) { work_.spend(work); }

 private:
  void charge(const RationalFunction& a, const RationalFunction& b, double times);

  cad::Workspace work_;
};

}  // namespace surely::regions
