// The sparse LU factorisation of I - f'(x), in floating point or in a number field.
//
// All pivots are positive exactly when the spectral radius of f'(x) is below 1. On a strongly connected shape, the
// radius is 1 exactly when the last pivot alone is zero. Libraries offer neither these number types nor this test.
#pragma once

#include <vector>

#include "solvers/fixpoint/shape.hpp"

namespace surely {

template <class Scalar>
class Factorisation {
 public:
  // x has the constant 1 as its last entry. Gives how many pivots are positive before one is not.
  template <class IsPositive>
  Index factorise(const Shape& shape, const Elimination& plan, const std::vector<Scalar>& coefficients,
                  const std::vector<Scalar>& x, const IsPositive& is_positive) {
    plan_ = &plan;
    assemble(shape, coefficients, x);
    const std::vector<Index>& columns = plan.columns.items();
    slot_of_.assign(shape.size(), no_index);
    for (Index pivot = 0; pivot < shape.size(); ++pivot) {
      const Index begin = plan.columns.start(pivot);
      const Index end = plan.columns.start(pivot + 1);
      for (Index at = begin; at < end; ++at) slot_of_[columns[at]] = at;
      for (Index at = begin; at < plan.diagonal[pivot]; ++at) {
        const Index above = columns[at];
        entries_[at] = entries_[at] / entries_[plan.diagonal[above]];
        for (Index from = plan.diagonal[above] + 1; from < plan.columns.start(above + 1); ++from) {
          if (const Index to = slot_of_[columns[from]]; to != no_index) entries_[to] -= entries_[at] * entries_[from];
        }
      }
      for (Index at = begin; at < end; ++at) slot_of_[columns[at]] = no_index;
      if (!is_positive(entries_[plan.diagonal[pivot]])) return pivot;
    }
    return shape.size();
  }

  Scalar& last_pivot() { return entries_[plan_->diagonal.back()]; }

  // Replaces the first n entries of b by the solution.
  void solve(std::vector<Scalar>& b) {
    const Elimination& plan = *plan_;
    const std::vector<Index>& columns = plan.columns.items();
    const Index size = plan.columns.size();
    work_.resize(size);
    for (Index pivot = 0; pivot < size; ++pivot) {
      Scalar sum = b[plan.order[pivot]];
      for (Index at = plan.columns.start(pivot); at < plan.diagonal[pivot]; ++at)
        sum -= entries_[at] * work_[columns[at]];
      work_[pivot] = std::move(sum);
    }
    for (Index pivot = size; pivot-- > 0;) {
      Scalar sum = work_[pivot];
      for (Index at = plan.diagonal[pivot] + 1; at < plan.columns.start(pivot + 1); ++at)
        sum -= entries_[at] * work_[columns[at]];
      b[plan.order[pivot]] = work_[pivot] = sum / entries_[plan.diagonal[pivot]];
    }
  }

 private:
  void assemble(const Shape& shape, const std::vector<Scalar>& coefficients, const std::vector<Scalar>& x) {
    entries_.assign(plan_->columns.items().size(), Scalar());
    for (const Index at : plan_->diagonal) entries_[at] = x.back();
    for (std::size_t k = 0; k < coefficients.size(); ++k) {
      const auto [left, right] = shape.rows.items()[k];
      const Monomial slot = plan_->slots[k];
      if (slot.left != no_index) entries_[slot.left] -= coefficients[k] * x[right];
      if (slot.right != no_index) entries_[slot.right] -= coefficients[k] * x[left];
    }
  }

  const Elimination* plan_ = nullptr;
  std::vector<Scalar> entries_, work_;
  std::vector<Index> slot_of_;
};

// Row i of f(x), and of f'(x) v. The last entries of x and v are 1 and 0.
template <class Scalar>
Scalar value_of_row(const Shape& shape, Index row, const std::vector<Scalar>& coefficients,
                    const std::vector<Scalar>& x) {
  Scalar sum{};
  Index k = shape.rows.start(row);
  for (const auto [left, right] : shape.rows[row]) sum += coefficients[k++] * x[left] * x[right];
  return sum;
}

template <class Scalar>
Scalar slope_of_row(const Shape& shape, Index row, const std::vector<Scalar>& coefficients,
                    const std::vector<Scalar>& x, const std::vector<Scalar>& v) {
  Scalar sum{};
  Index k = shape.rows.start(row);
  for (const auto [left, right] : shape.rows[row]) sum += coefficients[k++] * (v[left] * x[right] + x[left] * v[right]);
  return sum;
}

}  // namespace surely
