// Solves (I - f'(x)) s = b in any arithmetic by a factorisation in doubles, and corrects by the residual.
// That fails where doubles lack the range, or the system is too near to critical.
#pragma once

#include "solvers/fixpoint/factorisation.hpp"
#include "solvers/fixpoint/upward.hpp"

namespace surely {

template <class Real>
class Refinement {
 public:
  using Vector = Array<Real>;

  // As in Bicgstab. Both vectors must outlive the solves. Without a plan, it takes the pattern's rough factors.
  bool prepare(Pattern& pattern, const FactorPlan* plan, const Vector& coefficients, const Vector& x);
  bool solve(Vector& b, const Vector& scale, slong bits);

 private:
  const Pattern* pattern_ = nullptr;
  const Vector *coefficients_ = nullptr, *point_ = nullptr;
  std::shared_ptr<Factorisation<double>> factors_;
};

}  // namespace surely
