#include "solvers/fixpoint/linear_solver.hpp"

namespace surely {
namespace {

// Iteration is quick on graphs that mix well, which are those that fill in. So a large shape tries it briefly first.
constexpr Index largest_planned_at_once = 3000;
constexpr double cheap_work = 5e6, dearest_work = 2e10;
constexpr int few_iterations = 30, many_iterations = 2000;

}  // namespace

template <class Real>
void LinearSolver<Real>::choose_method(Shape& shape) {
  shape_ = &shape;
  plan_ = shape.size() <= largest_planned_at_once ? shape.complete(cheap_work) : nullptr;
  if (!plan_) plan_ = &shape.incomplete();
}

template <class Real>
bool LinearSolver<Real>::prepare(const Vector& coefficients, const Vector& x) {
  if (!plan_->is_complete) {
    coefficients_ = &coefficients;
    point_ = x;
  }
  return factors_.factorise(*shape_, *plan_, coefficients, x, [](const Real& pivot) { return pivot > 0; }) ==
         shape_->size();
}

template <class Real>
bool LinearSolver<Real>::solve(Vector& b) {
  if (!plan_->is_complete) {
    if (iterate(b, few_iterations)) return true;
    const Elimination* complete = shape_->complete(dearest_work);
    if (!complete) return iterate(b, many_iterations);
    plan_ = complete;
    if (!prepare(*coefficients_, point_)) return false;
  }
  factors_.solve(b);
  return true;
}

template <class Real>
Real LinearSolver<Real>::dot(const Vector& a, const Vector& b) const {
  Real sum = 0;
  for (Index i = 0; i < shape_->size(); ++i) sum += (a[i] * weights_[i]) * (b[i] * weights_[i]);
  return sum;
}

template <class Real>
void LinearSolver<Real>::apply(const Vector& from, Vector& preconditioned, Vector& image) {
  preconditioned = from;
  factors_.solve(preconditioned);
  for (Index i = 0; i < shape_->size(); ++i)
    image[i] = preconditioned[i] - slope_of_row(*shape_, i, *coefficients_, point_, preconditioned);
}

// Residuals are measured relative to x, since small variables need as many digits as large ones.
template <class Real>
bool LinearSolver<Real>::iterate(Vector& b, int max_iterations) {
  const Index size = shape_->size();
  weights_.resize(size);
  for (Index i = 0; i < size; ++i) weights_[i] = point_[i] > 0 ? Real(1) / point_[i] : Real(1);
  Vector solution(size + 1);
  Vector residual = b;
  Vector direction = b;
  Vector shadow = b;
  Vector along(size + 1);
  Vector turn(size + 1);
  Vector scratch;
  Real rho = dot(shadow, residual);
  const Real target = rho * Upward<Real>::power_of_two(-50);
  const auto advance = [&](const Real& length, const Vector& image) {
    for (Index i = 0; i < size; ++i) {
      solution[i] += length * scratch[i];
      residual[i] -= length * image[i];
    }
    return dot(residual, residual) <= target;
  };
  bool converged = rho <= target;
  for (int round = 0; round < max_iterations && !converged; ++round) {
    apply(direction, scratch, along);
    const Real alpha = rho / dot(shadow, along);
    if ((converged = advance(alpha, along))) break;
    apply(residual, scratch, turn);
    const Real omega = dot(turn, residual) / dot(turn, turn);
    converged = advance(omega, turn);
    const Real next_rho = dot(shadow, residual);
    const bool sound = next_rho > 0 || next_rho < 0;
    const Real beta = sound ? (next_rho / rho) * (alpha / omega) : Real(0);
    for (Index i = 0; i < size; ++i) direction[i] = residual[i] + beta * (direction[i] - omega * along[i]);
    if (!sound) shadow = residual;
    rho = sound ? next_rho : dot(shadow, residual);
  }
  if (converged) b = std::move(solution);
  return converged;
}

template class LinearSolver<double>;
template class LinearSolver<long double>;
template class LinearSolver<WideFloat>;

}  // namespace surely
