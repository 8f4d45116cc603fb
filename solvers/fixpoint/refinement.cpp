#include "solvers/fixpoint/refinement.hpp"

#include "solvers/fixpoint/ranges.hpp"

namespace surely {
namespace {

template <class Real>
Buffer<double> in_doubles(const Array<Real>& values, const Real& unit) {
  Buffer<double> result(values.size());
  for_rows<Real>(static_cast<Index>(values.size()),
                 [&](Index i) { result[i] = Upward<Real>::approximate(values[i] / unit); });
  return result;
}

}  // namespace

template <class Real>
bool Refinement<Real>::prepare(Pattern& pattern, const FactorPlan* plan, const Vector& coefficients, const Vector& x) {
  pattern_ = &pattern;
  coefficients_ = &coefficients;
  point_ = &x;

  factors_ = std::exchange(pattern.rough_factors, nullptr);
  if (!factors_) factors_ = std::make_shared<Factorisation<double>>();
  if (plan && factors_->factorise(pattern, *plan, in_doubles<Real>(coefficients, 1), in_doubles<Real>(x, 1),
                                  [](double pivot) { return pivot > 0; }) < pattern.size())
    return false;
  if (pattern.size() > Pattern::largest_shared) pattern.rough_factors = factors_;
  return true;
}

template <class Real>
bool Refinement<Real>::solve(Vector& b, const Vector& scale, slong bits) {
  constexpr int rounds = 4;
  const Index size = pattern_->size();
  Vector solution(size + 1), residual(size);
  const auto update_residual = [&] {
    return total_of_rows<Real, Largest<Real>>(
               size,
               [&](Index i, Largest<Real>& largest) {
                 residual[i] = b[i] - solution[i] + slope_of_row(*pattern_, i, *coefficients_, *point_, solution);
                 largest.include(scale[i] > 0 ? residual[i] / scale[i] : residual[i]);
               })
        .size;
  };

  Real error = update_residual();
  const Real target = error * Upward<Real>::power_of_two(-bits);

  // The residual is scaled to about 1, so that it is within the range of doubles.
  for (int round = 0; round < rounds && error > target; ++round) {
    Buffer<double> change = in_doubles<Real>(residual, error);
    factors_->solve(change);
    for_rows<Real>(size, [&](Index i) { solution[i] += error * Real(change[i]); });
    error = update_residual();
  }

  if (!(error <= target)) return false;
  b = std::move(solution);
  return true;
}

template class Refinement<double>;
template class Refinement<long double>;
template class Refinement<WideFloat>;

}  // namespace surely
