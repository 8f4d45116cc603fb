#include "solvers/fixpoint/linear_solver.hpp"

namespace surely {
namespace {

// Iteration is quick on graphs that mix well, which are those that fill in. So a large pattern tries it briefly first.
constexpr Index largest_planned_at_once = 3000;
constexpr double cheap_work = 5e6, dearest_work = 2e10;
constexpr int few_iterations = 30, many_iterations = 2000;

}  // namespace

template <class Real>
void LinearSolver<Real>::choose_method(Pattern& pattern) {
  pattern_ = &pattern;
  complete_ = pattern.size() <= largest_planned_at_once ? pattern.complete(cheap_work) : nullptr;
  method_ = complete_ ? Method::direct : pattern.rough_factors ? Method::old_factors : Method::iteration;
  refinement_ = {};
}

template <class Real>
bool LinearSolver<Real>::prepare(const Vector& coefficients, const Vector& x) {
  coefficients_ = &coefficients;
  point_ = &x;
  if (method_ == Method::iteration) return bicgstab_.prepare(*pattern_, coefficients, x);
  if (method_ != Method::direct && refinement_.prepare(*pattern_, complete_, coefficients, x)) return true;
  method_ = Method::direct;
  return factors_.factorise(*pattern_, *complete_, coefficients, x, [](const Real& pivot) { return pivot > 0; }) ==
         pattern_->size();
}

template <class Real>
bool LinearSolver<Real>::give_way() {
  method_ = method_ == Method::refinement ? Method::direct : Method::refinement;
  bicgstab_ = {};
  refinement_ = {};
  return prepare(*coefficients_, *point_);
}

template <class Real>
bool LinearSolver<Real>::solve(Vector& b, const Vector& scale, slong bits) {
  while (method_ != Method::direct) {
    const bool iterates = method_ == Method::iteration;
    if (iterates ? bicgstab_.solve(b, scale, bits, few_iterations) : refinement_.solve(b, scale, bits)) return true;

    // Where no factorisation is affordable, only a longer iteration is left.
    complete_ = pattern_->complete(dearest_work);
    if (!complete_) return bicgstab_.solve(b, scale, bits, many_iterations);
    if (!give_way()) return false;
  }
  factors_.solve(b);
  return true;
}

template class LinearSolver<double>;
template class LinearSolver<long double>;
template class LinearSolver<WideFloat>;

}  // namespace surely
