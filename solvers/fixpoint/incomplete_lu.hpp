// The matrix A = I - f'(x), with the factors K = L U that elimination gives if it drops every entry that A lacks. This
// is ILU(0), which exists for an M-matrix (Meijerink and van der Vorst, 1977). Rows and vectors are in the order of the
// pivots.
#pragma once

#include <algorithm>

#include "solvers/fixpoint/factorisation.hpp"
#include "solvers/fixpoint/ranges.hpp"

namespace surely {

template <class Real>
class IncompleteLu {
 public:
  using Vector = Array<Real>;

  // False unless every pivot is positive.
  bool prepare(Pattern& pattern, const Vector& coefficients, const Vector& x) {
    plan_ = &pattern.incomplete();
    for (Vector* entries : {&matrix_, &factors_}) entries->resize(plan_->columns.items().size());

    for_rows<Real>(size(), [&](Index pivot) { assemble(pattern, *plan_, pivot, coefficients, x, matrix_); });
    sweep(Order::forward, [&](Index pivot) { factorise_row(pivot); });
    return all_rows<Real>(size(), [&](Index pivot) { return factors_[diagonal(pivot)] > 0; });
  }

  Index size() const { return plan_->columns.size(); }
  Index row_of(Index pivot) const { return plan_->order[pivot]; }  // in the pattern

  Real row_times(Index pivot, const Vector& vector) const {
    return dot(matrix_, begin(pivot), end(pivot), vector);
  }  // of A

  // Solves K y = b: first L, whose diagonal is 1, and then U.
  void precondition(const Vector& b, Vector& y) const {
    sweep(Order::forward, [&](Index pivot) { y[pivot] = b[pivot] - dot(factors_, begin(pivot), diagonal(pivot), y); });
    sweep(Order::backward, [&](Index pivot) {
      y[pivot] = (y[pivot] - dot(factors_, diagonal(pivot) + 1, end(pivot), y)) * factors_[diagonal(pivot)];
    });
  }

 private:
  enum class Order { forward, backward };

  // Where the entries of a row are.
  Index begin(Index pivot) const { return plan_->columns.start(pivot); }
  Index diagonal(Index pivot) const { return plan_->diagonal[pivot]; }
  Index end(Index pivot) const { return begin(pivot + 1); }

  // Goes level by level. The rows of one level do not mention each other, so threads can share them.
  template <class Work>
  void sweep(Order order, const Work& work) const {
    const std::vector<Index>& borders = plan_->levels;
    for (std::size_t i = 1; i < borders.size(); ++i) {
      const std::size_t level = order == Order::forward ? i : borders.size() - i;
      for_ranges<Real>(borders[level - 1], borders[level], [&](Index first, Index stop) {
        for (Index pivot = first; pivot < stop; ++pivot) work(pivot);
      });
    }
  }

  // Clears each entry left of the diagonal with the earlier row of that column.
  void factorise_row(Index pivot) {
    const Index* const columns = plan_->columns.items().data();
    const Index* const row_end = columns + end(pivot);
    for (Index at = begin(pivot); at < end(pivot); ++at) factors_[at] = matrix_[at];

    for (Index at = begin(pivot); at < diagonal(pivot); ++at) {
      const Index above = columns[at];
      factors_[at] = factors_[at] * factors_[diagonal(above)];

      // Both rows ascend, so one pass finds the columns that they share. The others would be fill, and are dropped.
      const Index* own = columns + at;
      for (Index from = diagonal(above) + 1; from < end(above); ++from) {
        if (*own < columns[from]) own = std::lower_bound(own + 1, row_end, columns[from]);
        if (own == row_end) break;
        if (*own == columns[from]) factors_[own - columns] -= factors_[at] * factors_[from];
      }
    }

    Real& entry = factors_[diagonal(pivot)];
    entry = entry > 0 ? Real(1) / entry : Real(0);
  }

  // The time goes to waiting for the scattered entries of the vector, so those of later rows are fetched meanwhile.
  Real dot(const Vector& entries, Index first, Index stop, const Vector& vector) const {
    constexpr Index ahead = 96;
    const auto columns = plan_->columns.items();
    Real sum = 0;
    for (Index at = first; at < stop; ++at) {
      if (at + ahead < columns.size()) __builtin_prefetch(&vector[columns[at + ahead]]);
      sum += entries[at] * vector[columns[at]];
    }
    return sum;
  }

  const FactorPlan* plan_ = nullptr;
  Vector matrix_, factors_;  // the diagonal of the factors has the inverse of each pivot, or 0 if that is not positive
};

}  // namespace surely
