// Solves A s = b for A = I - f'(x) by BiCGSTAB (van der Vorst, 1992), preconditioned by an incomplete factorisation.
// It takes no more room than A has, and is quick where the graph of A mixes well.
#pragma once

#include "solvers/fixpoint/incomplete_lu.hpp"
#include "solvers/fixpoint/ranges.hpp"

namespace surely {

template <class Real>
class Bicgstab {
 public:
  using Vector = Array<Real>;

  // False unless every pivot is positive.
  bool prepare(Pattern& pattern, const Vector& coefficients, const Vector& x) {
    return matrix_.prepare(pattern, coefficients, x);
  }

  // Replaces b by s once the residual has shrunk by 2^-bits. It is measured by its largest entry relative to the scale,
  // since small variables need as many digits as large ones. It gives up early if it falls far behind.
  bool solve(Vector& b, const Vector& scale, slong bits, int max_rounds);

 private:
  struct Residual;

  void measure(Index i, Residual& total) const;
  Residual restart();
  Residual advance(const Real& length, const Vector& image);
  Real biconjugate_length(const Real& rho);
  Real stabilising_length();

  IncompleteLu<Real> matrix_;

  // These are in the order of the pivots. The letters are van der Vorst's, and K is the preconditioner.
  Vector weights_;                           // 1 / scale; every inner product is of weighted vectors
  Vector solution_;                          // x
  Vector residual_;                          // r = b - A x
  Vector shadow_;                            // r at the latest restart, weighted
  Vector direction_;                         // p
  Vector step_;                              // K^-1 p in the first half of a round, and K^-1 r in the second
  Vector direction_image_, residual_image_;  // v = A K^-1 p, and t = A K^-1 r
};

}  // namespace surely
