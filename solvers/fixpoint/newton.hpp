// Encloses the least solution m of one set of equations whose coefficients lie between two bounds.
//
// Newton's method from 0 only proposes. The bounds are then proved in arithmetic rounded outward:
//   m <= u  if u >= 0 and f(u) <= u, by induction on the iterates of f;
//   l <= m  if 0 <= l <= f(l) and f'(l) v < v for some v > 0, since (l - m)+ <= f'(l) (l - m)+ by convexity.
// Everything here must run within an Upward<Real>::Scope.
#pragma once

#include "solvers/fixpoint/linear_solver.hpp"

namespace surely {

template <class Real>
class Newton {
 public:
  using Vector = Array<Real>;

  // For the low coefficient of each monomial; they must outlive the proofs. False if it found nothing positive.
  bool propose(Pattern& pattern, const Vector& low);
  bool prove_lower();  // these two follow a successful proposal, and leave their result in bound()
  bool prove_upper(const Vector& high);

  const Vector& estimate() const { return x_; }
  const Vector& bound() const { return bound_; }
  const Vector& direction() const { return direction_; }  // the v of the lower bound

 private:
  double load_residual();
  Index count_positive() const;
  double relative_size(const Vector& change) const;
  bool retreats() const;
  void take_step(const Real& length);
  bool solve_roughly(Vector& b);
  bool settle(const Vector& coefficients, bool upper);

  Pattern* pattern_ = nullptr;
  const Vector* low_ = nullptr;
  LinearSolver<Real> linear_;
  Vector x_, previous_, fallback_, step_, bound_, direction_, negated_low_, scale_;
};

}  // namespace surely
