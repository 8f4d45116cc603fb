// Solves (I - f'(x)) s = b approximately: by a sparse factorisation, or, where that would fill in, by BiCGSTAB with an
// incomplete one as its preconditioner. Nothing is concluded from its results.
#pragma once

#include "solvers/fixpoint/factorisation.hpp"
#include "solvers/fixpoint/upward.hpp"

namespace surely {

template <class Real>
class LinearSolver {
 public:
  using Vector = std::vector<Real>;

  void choose_method(Shape& shape);
  bool is_direct() const { return plan_->is_complete; }
  // False if the spectral radius of f'(x) does not look below 1. The coefficients must outlive the solves.
  bool prepare(const Vector& coefficients, const Vector& x);
  bool solve(Vector& b);  // b has a last entry 0

 private:
  bool iterate(Vector& b, int max_iterations);
  Real dot(const Vector& a, const Vector& b) const;
  void apply(const Vector& from, Vector& preconditioned, Vector& image);

  Shape* shape_ = nullptr;
  const Elimination* plan_ = nullptr;
  const Vector* coefficients_ = nullptr;
  Vector point_, weights_;
  Factorisation<Real> factors_;
};

}  // namespace surely
