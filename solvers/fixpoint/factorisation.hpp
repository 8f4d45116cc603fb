// The sparse LU factorisation of I - f'(x), in floating point or in a number field.
//
// All pivots are positive exactly when the spectral radius of f'(x) is below 1. On a strongly connected pattern, the
// radius is 1 exactly when the last pivot alone is zero. Libraries offer neither these number types nor this test.
#pragma once

#include "solvers/fixpoint/pattern.hpp"

namespace surely {

// Sets one row of I - f'(x) within the plan's entries. x has the constant 1 as its last entry.
template <class Vector>
void assemble(const Pattern& pattern, const FactorPlan& plan, Index pivot, const Vector& coefficients, const Vector& x,
              Vector& entries) {
  for (Index at = plan.columns.start(pivot); at < plan.columns.start(pivot + 1); ++at) entries[at] = {};
  entries[plan.diagonal[pivot]] = x.back();
  Index k = pattern.rows.start(plan.order[pivot]);
  for (const auto [left, right] : pattern.rows[plan.order[pivot]]) {
    const Monomial slot = plan.slots[k];
    if (slot.left != no_index) entries[slot.left] -= coefficients[k] * x[right];
    if (slot.right != no_index) entries[slot.right] -= coefficients[k] * x[left];
    ++k;
  }
}

template <class Scalar>
class Factorisation {
 public:
  using Vector = Array<Scalar>;

  // The plan is a complete one. Gives how many pivots are positive before one is not.
  template <class IsPositive>
  Index factorise(const Pattern& pattern, const FactorPlan& plan, const Vector& coefficients, const Vector& x,
                  const IsPositive& is_positive) {
    plan_ = &plan;
    const Index* const columns = plan.columns.items().data();
    entries_.resize(plan.columns.items().size());
    work_.resize(pattern.size());

    for (Index pivot = 0; pivot < pattern.size(); ++pivot) {
      assemble(pattern, plan, pivot, coefficients, x, entries_);
      const Index begin = plan.columns.start(pivot), end = plan.columns.start(pivot + 1);
      for (Index at = begin; at < end; ++at) work_[columns[at]] = std::move(entries_[at]);

      // The row is spread out in work_, and each entry left of the diagonal is cleared with an earlier row.
      for (Index at = begin; at < plan.diagonal[pivot]; ++at) {
        const Index above = columns[at];
        const Scalar factor = entries_[at] = work_[above] / entries_[plan.diagonal[above]];
        for (Index from = plan.diagonal[above] + 1, stop = plan.columns.start(above + 1); from < stop; ++from)
          work_[columns[from]] -= factor * entries_[from];
      }

      for (Index at = plan.diagonal[pivot]; at < end; ++at) entries_[at] = std::move(work_[columns[at]]);
      if (!is_positive(entries_[plan.diagonal[pivot]])) return pivot;
    }
    return pattern.size();
  }

  Scalar& last_pivot() { return entries_[plan_->diagonal.back()]; }

  // Replaces the first n entries of b by the solution.
  void solve(Vector& b) {
    const FactorPlan& plan = *plan_;
    const auto columns = plan.columns.items();
    const Index size = plan.columns.size();

    // Forwards through L, whose diagonal is 1.
    for (Index pivot = 0; pivot < size; ++pivot) {
      Scalar sum = b[plan.order[pivot]];
      for (Index at = plan.columns.start(pivot); at < plan.diagonal[pivot]; ++at)
        sum -= entries_[at] * work_[columns[at]];
      work_[pivot] = std::move(sum);
    }

    // Backwards through U.
    for (Index pivot = size; pivot-- > 0;) {
      Scalar sum = work_[pivot];
      for (Index at = plan.diagonal[pivot] + 1; at < plan.columns.start(pivot + 1); ++at)
        sum -= entries_[at] * work_[columns[at]];
      b[plan.order[pivot]] = work_[pivot] = sum / entries_[plan.diagonal[pivot]];
    }
  }

 private:
  const FactorPlan* plan_ = nullptr;
  Vector entries_, work_;
};

// Row i of f(x), and of f'(x) v. The last entries of x and v are 1 and 0.
template <class Vector>
auto value_of_row(const Pattern& pattern, Index row, const Vector& coefficients, const Vector& x) {
  std::ranges::range_value_t<Vector> sum{};
  Index k = pattern.rows.start(row);
  for (const auto [left, right] : pattern.rows[row]) sum += coefficients[k++] * x[left] * x[right];
  return sum;
}

template <class Vector>
auto slope_of_row(const Pattern& pattern, Index row, const Vector& coefficients, const Vector& x, const Vector& v) {
  std::ranges::range_value_t<Vector> sum{};
  Index k = pattern.rows.start(row);
  for (const auto [left, right] : pattern.rows[row])
    sum += coefficients[k++] * (v[left] * x[right] + x[left] * v[right]);
  return sum;
}

}  // namespace surely
