// Solves (I - f'(x)) s = b approximately: by a sparse factorisation, or, where that would fill in, by iteration.
// Nothing is concluded from its results.
#pragma once

#include "solvers/fixpoint/bicgstab.hpp"
#include "solvers/fixpoint/refinement.hpp"

namespace surely {

template <class Real>
class LinearSolver {
 public:
  using Vector = Array<Real>;

  void choose_method(Pattern& pattern);
  bool is_direct() const { return method_ == Method::direct; }
  // False if the spectral radius of f'(x) does not look below 1. Both vectors must outlive the solves.
  bool prepare(const Vector& coefficients, const Vector& x);
  bool solve(Vector& b, const Vector& scale, slong bits);  // the last two are for Bicgstab::solve

 private:
  enum class Method { iteration, old_factors, refinement, direct };

  bool give_way();  // to a later method

  Method method_ = Method::direct;
  Pattern* pattern_ = nullptr;
  const FactorPlan* complete_ = nullptr;
  const Vector *coefficients_ = nullptr, *point_ = nullptr;
  Factorisation<Real> factors_;
  Bicgstab<Real> bicgstab_;
  Refinement<Real> refinement_;
};

}  // namespace surely
