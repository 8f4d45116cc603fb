#include "solvers/fixpoint/pattern.hpp"

#include <amd.h>

#include <algorithm>
#include <array>
#include <utility>

#include "support/idioms.hpp"

namespace surely {
namespace {

// The entries of I - f', with rows and columns renumbered by `rank`.
template <class Rank>
void entries_of_row(const Rows<Monomial>& rows, Index row, const Rank& rank, std::vector<Index>& entries) {
  entries.assign(1, rank[row]);
  for (const Monomial& monomial : rows[row]) {
    for (const Index factor : {monomial.left, monomial.right}) {
      if (factor < rows.size()) entries.push_back(rank[factor]);
    }
  }
  make_set(entries);
}

// Approximate minimum degree, and its bound on the work of a factorisation.
std::pair<Buffer<Index>, double> sparse_order(const Rows<Monomial>& rows) {
  struct Natural {
    Index operator[](Index row) const { return row; }
  };
  std::vector<int> starts{0};
  std::vector<int> items;
  std::vector<Index> entries;
  for (Index row = 0; row < rows.size(); ++row) {
    entries_of_row(rows, row, Natural(), entries);
    items.insert(items.end(), entries.begin(), entries.end());
    starts.push_back(static_cast<int>(items.size()));
  }

  std::vector<int> order(rows.size());
  std::array<double, AMD_INFO> info{};
  if (amd_order(static_cast<int>(rows.size()), starts.data(), items.data(), order.data(), nullptr, info.data()) < 0)
    throw std::bad_alloc();

  Buffer<Index> result;
  std::ranges::copy(order, result.extend(order.size()));
  return {std::move(result), info[AMD_NMULTSUBS_LU]};
}

// Rows that mention one another stay in their order, so the factors are those of the natural order.
Rows<Index> levels_of(const Rows<Monomial>& rows) {
  Buffer<Index> level(rows.size());
  Index highest = 0;
  for (Index row = 0; row < rows.size(); ++row) {
    for (const Monomial& monomial : rows[row]) {
      for (const Index factor : {monomial.left, monomial.right}) {
        if (factor < row) level[row] = std::max(level[row], level[factor] + 1);
      }
    }
    for (const Monomial& monomial : rows[row]) {
      for (const Index factor : {monomial.left, monomial.right}) {
        if (factor > row && factor < rows.size()) level[factor] = std::max(level[factor], level[row] + 1);
      }
    }
    highest = std::max(highest, level[row]);
  }

  return Rows<Index>::gather(highest + 1, [&](const auto& emit) {
    for (Index row = 0; row < rows.size(); ++row) emit(level[row], row);
  });
}

Buffer<Index> inverse(const Buffer<Index>& order) {
  Buffer<Index> rank(order.size());
  for (Index pivot = 0; pivot < order.size(); ++pivot) rank[order[pivot]] = pivot;
  return rank;
}

Index slot_of(const FactorPlan& plan, Index pivot, Index column) {
  const auto columns = plan.columns[pivot];
  return plan.columns.start(pivot) + static_cast<Index>(std::ranges::lower_bound(columns, column) - columns.begin());
}

void add_slots(FactorPlan& plan, const Rows<Monomial>& rows, const Buffer<Index>& rank) {
  plan.slots.extend(rows.items().size());
  parallel_ranges(rows.size(), [&](std::size_t begin, std::size_t end) {
    for (auto row = static_cast<Index>(begin); row < end; ++row) {
      const auto slot = [&](Index factor) {
        return factor == rows.size() ? no_index : slot_of(plan, rank[row], rank[factor]);
      };
      Index k = rows.start(row);
      for (const Monomial& monomial : rows[row]) plan.slots[k++] = {slot(monomial.left), slot(monomial.right)};
    }
  });
}

// Finds the entries that eliminating the left part of each row creates.
//
// Once a row has an entry in the column of an earlier one, and that one in its column, it holds all of that one's later
// entries. So later rows need to follow the earlier row only that far (Eisenstat and Liu).
class Fill {
 public:
  Fill(FactorPlan& plan, Index size) : plan_(plan), seen_in_(size, no_index), followed_end_(size) {}

  void add_row(std::vector<Index>& entries) {
    const Index pivot = plan_.columns.size();
    for (const Index column : entries) seen_in_[column] = pivot;
    for (std::size_t i = 0; i < entries.size(); ++i) {
      if (entries[i] < pivot) follow(entries[i], pivot, entries);
    }
    std::ranges::sort(entries);
    plan_.columns.add_row(entries);
    plan_.diagonal.push_back(slot_of(plan_, pivot, pivot));
    followed_end_[pivot] = plan_.columns.start(pivot + 1);
  }

 private:
  void follow(Index above, Index pivot, std::vector<Index>& entries) {
    plan_.work += plan_.columns.start(above + 1) - plan_.diagonal[above];
    for (Index at = plan_.diagonal[above] + 1, end = followed_end_[above]; at < end; ++at) {
      const Index column = plan_.columns.items()[at];
      if (column == pivot) followed_end_[above] = at + 1;
      if (std::exchange(seen_in_[column], pivot) != pivot) entries.push_back(column);
    }
  }

  FactorPlan& plan_;
  Buffer<Index> seen_in_, followed_end_;
};

std::optional<FactorPlan> complete_plan(const Rows<Monomial>& rows, const Buffer<Index>& order, double most_work) {
  FactorPlan plan;
  plan.order = order;
  const Buffer<Index> rank = inverse(order);
  Fill fill(plan, rows.size());
  std::vector<Index> entries;
  for (const Index row : order) {
    entries_of_row(rows, row, rank, entries);
    fill.add_row(entries);
    if (plan.work > most_work) return {};
  }
  add_slots(plan, rows, rank);
  return plan;
}

FactorPlan incomplete_plan(const Rows<Monomial>& rows) {
  FactorPlan plan;
  const Rows<Index> levels = levels_of(rows);
  plan.order.append(levels.items());
  for (Index level = 0; level <= levels.size(); ++level) plan.levels.push_back(levels.start(level));

  const Buffer<Index> rank = inverse(plan.order);
  plan.columns.gather_in_parallel(rows.size(), rows.size(), [&](Index row, const auto& emit) {
    thread_local std::vector<Index> entries;
    entries_of_row(rows, row, rank, entries);
    for (const Index column : entries) emit(rank[row], column);
  });

  plan.diagonal.extend(rows.size());
  parallel_ranges(rows.size(), [&](std::size_t begin, std::size_t end) {
    for (auto pivot = static_cast<Index>(begin); pivot < end; ++pivot)
      plan.diagonal[pivot] = slot_of(plan, pivot, pivot);
  });
  add_slots(plan, rows, rank);
  return plan;
}

}  // namespace

Pattern::Pattern(Rows<Monomial> monomials) : rows(std::move(monomials)) {
  is_linear_ =
      std::ranges::none_of(rows.items(), [&](const Monomial& m) { return m.left < size() && m.right < size(); });
}

const FactorPlan* Pattern::complete(double most_work) {
  // The prediction treats the matrix as symmetric, so it can be far too high.
  constexpr double pessimism = 10;
  if (order_.empty()) std::tie(order_, predicted_work_) = sparse_order(rows);
  if (predicted_work_ > pessimism * most_work) return nullptr;

  if (!complete_ && most_work > known_too_little_) complete_ = complete_plan(rows, order_, most_work);
  if (!complete_) known_too_little_ = std::max(known_too_little_, most_work);
  return complete_ && complete_->work <= most_work ? &*complete_ : nullptr;
}

const FactorPlan& Pattern::incomplete() {
  if (!incomplete_) incomplete_ = incomplete_plan(rows);
  return *incomplete_;
}

std::shared_ptr<Pattern> Patterns::finish() {
  const auto build = [&] {
    Rows<Monomial> rows;
    for (std::size_t at = 0; at < draft_.size(); ++at) {
      if (draft_[at] == no_index) {
        rows.close_row();
      } else {
        rows.push({draft_[at], draft_[at + 1]});
        ++at;
      }
    }
    return std::make_shared<Pattern>(std::move(rows));
  };

  std::shared_ptr<Pattern> pattern;
  if (draft_.size() > Pattern::largest_shared) {
    pattern = build();
  } else {
    const auto [index, is_new] = table_.insert(draft_);
    if (is_new) known_.push_back(build());
    pattern = known_[index];
  }
  draft_.clear();
  return pattern;
}

std::shared_ptr<Pattern> Patterns::of(const System& system, std::span<const Variable> variables,
                                      std::span<const Index> place) {
  const auto count = static_cast<Index>(variables.size());
  if (count > Pattern::largest_shared) {
    Rows<Monomial> rows;
    rows.gather_in_parallel(count, count, [&](Index row, const auto& emit) {
      for (const Term& term : system.terms(variables[row]))
        emit(row, Monomial{std::min(place[term.left], count), std::min(place[term.right], count)});
    });
    return std::make_shared<Pattern>(std::move(rows));
  }

  for (const Variable variable : variables) {
    for (const Term& term : system.terms(variable))
      add(std::min(place[term.left], count), std::min(place[term.right], count));
    close_row();
  }
  return finish();
}

}  // namespace surely
