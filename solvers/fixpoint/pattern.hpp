// The sparsity pattern of some equations, cut out of a system without their numbers, and the plan for factorising I -
// f'(x) on it.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>

#include "models/forms/equations/system.hpp"
#include "support/key_table.hpp"

namespace surely {

// Row i lists the monomials of f_i. A factor is one of the n rows, or n for the constant 1: whatever comes from
// outside is folded into the monomial's coefficient.
struct Monomial {
  Index left, right;
};

// Where the factors L and U have entries. A nonsingular M-matrix needs no pivoting, so the order is fixed in advance.
struct FactorPlan {
  Buffer<Index> order;     // the row of each pivot
  Rows<Index> columns;     // by pivot, ascending
  Buffer<Index> diagonal;  // these two index columns.items()
  Buffer<Monomial> slots;  // where each monomial's derivatives by its two factors go
  double work = 0;         // multiplications of one factorisation
  // Of a plan without fill: the borders between runs of pivots, within which none has an entry in another's column.
  std::vector<Index> levels;
};

template <class Scalar>
class Factorisation;

class Pattern {
 public:
  explicit Pattern(Rows<Monomial> monomials);

  const Rows<Monomial> rows;
  Index size() const { return rows.size(); }
  bool is_linear() const { return is_linear_; }

  // In an order that keeps the fill small. Null if a factorisation would take more than that much work.
  const FactorPlan* complete(double most_work);
  const FactorPlan& incomplete();  // without fill, for a preconditioner

  // The latest factors in doubles of a pattern that iteration could not solve. A higher precision can start from them.
  // A small pattern has none: it is shared among components, and one's result must not depend on which came before.
  std::shared_ptr<Factorisation<double>> rough_factors;
  static constexpr Index largest_shared = 4096;

 private:
  bool is_linear_ = true;
  std::optional<FactorPlan> complete_, incomplete_;
  Buffer<Index> order_;
  double predicted_work_ = 0, known_too_little_ = 0;
};

// Small patterns recur all over a system, and are planned once.
class Patterns {
 public:
  // These take one row after another.
  void add(Index left, Index right) { draft_.insert(draft_.end(), {left, right}); }
  void close_row() { draft_.push_back(no_index); }
  std::shared_ptr<Pattern> finish();

  // The equations of these variables. place[v] is the row of v, or no_index if v is not among them.
  std::shared_ptr<Pattern> of(const System& system, std::span<const Variable> variables, std::span<const Index> place);

 private:
  std::vector<Index> draft_;
  KeyTable table_;
  std::vector<std::shared_ptr<Pattern>> known_;
};

// Keeps the plans and factors of the largest components from one precision to the next. There are at most eight.
class FactorCache {
 public:
  explicit FactorCache(const System& system) : system_(system) {}

  // Null if it was not kept, or no longer fits because some members have become exact.
  std::shared_ptr<Pattern> take(Index component, Index size) {
    if (size <= Pattern::largest_shared) return nullptr;
    const std::lock_guard lock(mutex_);
    auto entry = patterns_.extract(component);
    return entry && entry.mapped()->size() == size ? std::move(entry.mapped()) : nullptr;
  }

  void keep(Index component, const std::shared_ptr<Pattern>& pattern) {
    if (!pattern->rough_factors || pattern->size() <= system_.size() / 8) return;
    const std::lock_guard lock(mutex_);
    patterns_[component] = pattern;
  }

 private:
  const System& system_;
  std::mutex mutex_;
  std::map<Index, std::shared_ptr<Pattern>> patterns_;
};

}  // namespace surely
