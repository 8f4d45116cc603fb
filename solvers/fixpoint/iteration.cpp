#include "solvers/fixpoint/iteration.hpp"

#include <algorithm>

#include "solvers/fixpoint/factorisation.hpp"
#include "solvers/fixpoint/ranges.hpp"

namespace surely {
namespace {

template <class First, class Second>
struct Both {
  First first{};
  Second second{};

  void operator+=(const Both& other) {
    first += other.first;
    second += other.second;
  }
};

}  // namespace

template <class Real>
template <class Work>
void Iteration<Real>::for_levels(bool upward, const Work& work) const {
  const std::vector<Index>& starts = plan_->levels;
  for (std::size_t i = 1; i < starts.size(); ++i) {
    const std::size_t next = upward ? i : starts.size() - i;
    for_ranges<Real>(starts[next - 1], starts[next], [&](Index begin, Index end) {
      for (Index pivot = begin; pivot < end; ++pivot) work(pivot);
    });
  }
}

template <class Real>
void Iteration<Real>::eliminate(Index pivot) {
  const Elimination& plan = *plan_;
  const Index* const columns = plan.columns.items().data();
  const Index begin = plan.columns.start(pivot), end = plan.columns.start(pivot + 1);
  for (Index at = begin; at < end; ++at) factors_[at] = matrix_[at];
  for (Index at = begin; at < plan.diagonal[pivot]; ++at) {
    const Index above = columns[at];
    factors_[at] = factors_[at] * factors_[plan.diagonal[above]];
    const Index* to = columns + at;
    for (Index from = plan.diagonal[above] + 1; from < plan.columns.start(above + 1); ++from) {
      if (*to < columns[from]) to = std::lower_bound(to + 1, columns + end, columns[from]);
      if (to == columns + end) break;
      if (*to == columns[from]) factors_[to - columns] -= factors_[at] * factors_[from];
    }
  }
  Real& diagonal = factors_[plan.diagonal[pivot]];
  diagonal = diagonal > 0 ? Real(1) / diagonal : Real(0);
}

template <class Real>
bool Iteration<Real>::prepare(Shape& shape, const Vector& coefficients, const Vector& x) {
  plan_ = &shape.incomplete();
  for (Vector* entries : {&matrix_, &factors_}) entries->resize(plan_->columns.items().size());
  for_rows<Real>(shape.size(), [&](Index pivot) { assemble(shape, *plan_, pivot, coefficients, x, matrix_); });
  for_levels(true, [&](Index pivot) { eliminate(pivot); });
  return all_rows<Real>(shape.size(), [&](Index pivot) { return factors_[plan_->diagonal[pivot]] > 0; });
}

// The time goes to waiting for the scattered entries of the vector, so those of later rows are fetched meanwhile.
template <class Real>
inline Real Iteration<Real>::product(const Vector& entries, Index begin, Index end) const {
  constexpr Index ahead = 96;
  const auto columns = plan_->columns.items();
  Real sum = 0;
  for (Index at = begin; at < end; ++at) {
    if (at + ahead < columns.size()) __builtin_prefetch(&preconditioned_[columns[at + ahead]]);
    sum += entries[at] * preconditioned_[columns[at]];
  }
  return sum;
}

template <class Real>
void Iteration<Real>::precondition(const Vector& from) {
  const Elimination& plan = *plan_;
  for_levels(true, [&](Index pivot) {
    preconditioned_[pivot] = from[pivot] - product(factors_, plan.columns.start(pivot), plan.diagonal[pivot]);
  });
  for_levels(false, [&](Index pivot) {
    const Index diagonal = plan.diagonal[pivot];
    preconditioned_[pivot] =
        (preconditioned_[pivot] - product(factors_, diagonal + 1, plan.columns.start(pivot + 1))) * factors_[diagonal];
  });
}

template <class Real>
inline Real Iteration<Real>::image(Index pivot) const {
  return product(matrix_, plan_->columns.start(pivot), plan_->columns.start(pivot + 1));
}

template <class Real>
bool Iteration<Real>::solve(Vector& b, const Vector& scale, slong bits, int max_rounds) {
  using Progress = Both<Largest<Real>, Real>;  // of the residual: its size, and its product with the shadow
  const Index size = plan_->columns.size();
  for (Vector* vector : {&weights_, &solution_, &residual_, &shadow_, &direction_, &preconditioned_, &along_, &turn_})
    vector->resize(size);
  const auto measure = [&](Index i, Progress& progress) {
    const Real relative = residual_[i] * weights_[i];
    progress.first.include(relative);
    progress.second += relative * shadow_[i];
  };
  const auto restart = [&](Index i, Progress& progress) {
    direction_[i] = residual_[i];
    shadow_[i] = residual_[i] * weights_[i];
    measure(i, progress);
  };
  Progress now = total_of_rows<Real, Progress>(size, [&](Index i, Progress& progress) {
    const Index row = plan_->order[i];
    weights_[i] = scale[row] > 0 ? Real(1) / scale[row] : Real(1);
    residual_[i] = b[row];
    solution_[i] = 0;
    restart(i, progress);
  });
  const Real target = now.first.size * Upward<Real>::power_of_two(-bits);
  Real least = now.first.size;
  const auto advance = [&](const Real& length, const Vector& change) {
    now = total_of_rows<Real, Progress>(size, [&](Index i, Progress& progress) {
      solution_[i] += length * preconditioned_[i];
      residual_[i] -= length * change[i];
      measure(i, progress);
    });
  };
  for (int round = 0; round < max_rounds && now.first.size > target; ++round) {
    least = std::min(least, now.first.size);
    const slong lag = bits - bits * round / (2 * slong{max_rounds});  // at half the pace that is needed
    if (3 * round >= max_rounds && least > target * Upward<Real>::power_of_two(lag)) return false;
    const Real rho = now.second;
    precondition(direction_);
    const Real alpha = rho / total_of_rows<Real, Real>(size, [&](Index i, Real& sum) {
                         along_[i] = image(i);
                         sum += along_[i] * weights_[i] * shadow_[i];
                       });
    advance(alpha, along_);
    if (now.first.size <= target) break;
    precondition(residual_);
    const auto [across, square] = total_of_rows<Real, Both<Real, Real>>(size, [&](Index i, Both<Real, Real>& sums) {
      turn_[i] = image(i);
      const Real relative = turn_[i] * weights_[i];
      sums += {relative * (residual_[i] * weights_[i]), relative * relative};
    });
    const Real omega = across / square;
    advance(omega, turn_);
    if (now.second > 0 || now.second < 0) {
      const Real beta = (now.second / rho) * (alpha / omega);
      for_rows<Real>(size, [&](Index i) { direction_[i] = residual_[i] + beta * (direction_[i] - omega * along_[i]); });
    } else {
      now = total_of_rows<Real, Progress>(size, restart);
    }
  }
  if (!(now.first.size <= target)) return false;
  for_rows<Real>(size, [&](Index i) { b[plan_->order[i]] = solution_[i]; });
  return true;
}

template class Iteration<double>;
template class Iteration<long double>;
template class Iteration<WideFloat>;

}  // namespace surely
