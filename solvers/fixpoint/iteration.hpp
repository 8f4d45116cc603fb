// Solves (I - f'(x)) s = b by BiCGSTAB, with the factorisation that has no fill as its preconditioner.
#pragma once

#include "solvers/fixpoint/shape.hpp"
#include "solvers/fixpoint/upward.hpp"

namespace surely {

template <class Real>
class Iteration {
 public:
  using Vector = Array<Real>;

  bool prepare(Shape& shape, const Vector& coefficients, const Vector& x);  // false unless every pivot is positive

  // Replaces b by s once the residual has shrunk by 2^-bits. It is measured by its largest entry relative to the scale,
  // since small variables need as many digits as large ones. It gives up early if it falls far behind.
  bool solve(Vector& b, const Vector& scale, slong bits, int max_rounds);

 private:
  template <class Work>
  void for_levels(bool upward, const Work& work) const;
  void eliminate(Index pivot);
  Real product(const Vector& entries, Index begin, Index end) const;  // of part of a row and preconditioned_
  void precondition(const Vector& from);
  Real image(Index pivot) const;

  const Elimination* plan_ = nullptr;
  Vector matrix_, factors_;  // the factors have the inverse of each pivot
  // These are in the order of the pivots.
  Vector weights_, solution_, residual_, shadow_, direction_, preconditioned_, along_, turn_;
};

}  // namespace surely
