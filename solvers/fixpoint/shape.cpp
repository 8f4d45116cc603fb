#include "solvers/fixpoint/shape.hpp"

#include <amd.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <queue>
#include <utility>

namespace surely {
namespace {

// The entries of I - f', with rows and columns renumbered by `rank`.
void entries_of_row(const Rows<Monomial>& rows, Index row, const std::vector<Index>& rank,
                    std::vector<Index>& entries) {
  entries.assign(1, rank[row]);
  for (const Monomial& monomial : rows[row]) {
    for (const Index factor : {monomial.left, monomial.right}) {
      if (factor < rows.size()) entries.push_back(rank[factor]);
    }
  }
  std::ranges::sort(entries);
  entries.erase(std::unique(entries.begin(), entries.end()), entries.end());
}

std::vector<Index> identity(Index size) {
  std::vector<Index> result(size);
  std::iota(result.begin(), result.end(), 0);
  return result;
}

// Approximate minimum degree, and its bound on the work of a factorisation.
std::pair<std::vector<Index>, double> sparse_order(const Rows<Monomial>& rows) {
  const std::vector<Index> natural = identity(rows.size());
  std::vector<int> starts{0};
  std::vector<int> items;
  std::vector<Index> entries;
  for (Index row = 0; row < rows.size(); ++row) {
    entries_of_row(rows, row, natural, entries);
    items.insert(items.end(), entries.begin(), entries.end());
    starts.push_back(static_cast<int>(items.size()));
  }
  std::vector<int> order(rows.size());
  std::array<double, AMD_INFO> info{};
  if (amd_order(static_cast<int>(rows.size()), starts.data(), items.data(), order.data(), nullptr, info.data()) < 0)
    throw std::bad_alloc();
  return {{order.begin(), order.end()}, info[AMD_NMULTSUBS_LU]};
}

// Adds to a row the entries that eliminating its left part creates.
void add_fill(Elimination& plan, Index pivot, std::vector<Index>& entries, std::vector<Index>& seen_in) {
  std::priority_queue<Index, std::vector<Index>, std::greater<>> earlier;
  for (const Index column : entries) {
    seen_in[column] = pivot;
    if (column < pivot) earlier.push(column);
  }
  while (!earlier.empty()) {
    const Index above = earlier.top();
    earlier.pop();
    plan.work += plan.columns.start(above + 1) - plan.diagonal[above];
    for (Index at = plan.diagonal[above] + 1; at < plan.columns.start(above + 1); ++at) {
      const Index column = plan.columns.items()[at];
      if (std::exchange(seen_in[column], pivot) == pivot) continue;
      entries.push_back(column);
      if (column < pivot) earlier.push(column);
    }
  }
  std::ranges::sort(entries);
}

std::optional<Elimination> make_plan(const Rows<Monomial>& rows, std::vector<Index> order, bool complete,
                                     double most_work) {
  Elimination plan{std::move(order), {}, {}, {}, 0, complete};
  std::vector<Index> rank(rows.size());
  for (Index pivot = 0; pivot < rows.size(); ++pivot) rank[plan.order[pivot]] = pivot;
  const auto slot = [&](Index row, Index factor) {
    if (factor == rows.size()) return no_index;
    const auto columns = plan.columns[rank[row]];
    return plan.columns.start(rank[row]) +
           static_cast<Index>(std::ranges::lower_bound(columns, rank[factor]) - columns.begin());
  };
  std::vector<Index> entries;
  std::vector<Index> seen_in(rows.size(), no_index);
  for (Index pivot = 0; pivot < rows.size(); ++pivot) {
    entries_of_row(rows, plan.order[pivot], rank, entries);
    if (complete) add_fill(plan, pivot, entries, seen_in);
    if (plan.work > most_work) return {};
    plan.columns.add_row(entries);
    plan.diagonal.push_back(slot(plan.order[pivot], plan.order[pivot]));
  }
  for (Index row = 0; row < rows.size(); ++row) {
    for (const Monomial& monomial : rows[row])
      plan.slots.push_back({slot(row, monomial.left), slot(row, monomial.right)});
  }
  return plan;
}

}  // namespace

Shape::Shape(Rows<Monomial> monomials) : rows(std::move(monomials)) {
  is_linear_ =
      std::ranges::none_of(rows.items(), [&](const Monomial& m) { return m.left < size() && m.right < size(); });
}

const Elimination* Shape::complete(double most_work) {
  // The prediction treats the matrix as symmetric, so it can be far too high.
  constexpr double pessimism = 10;
  if (order_.empty()) std::tie(order_, predicted_work_) = sparse_order(rows);
  if (predicted_work_ > pessimism * most_work) return nullptr;
  if (!complete_ && most_work > known_too_little_) complete_ = make_plan(rows, order_, true, most_work);
  if (!complete_) known_too_little_ = std::max(known_too_little_, most_work);
  return complete_ && complete_->work <= most_work ? &*complete_ : nullptr;
}

const Elimination& Shape::incomplete() {
  if (!incomplete_) incomplete_ = make_plan(rows, identity(size()), false, 0);
  return *incomplete_;
}

std::shared_ptr<Shape> Shapes::finish() {
  constexpr std::size_t largest_kept = 4096;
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
    return std::make_shared<Shape>(std::move(rows));
  };
  std::shared_ptr<Shape> shape;
  if (draft_.size() > largest_kept) {
    shape = build();
  } else {
    const auto [index, is_new] = table_.insert(draft_);
    if (is_new) known_.push_back(build());
    shape = known_[index];
  }
  draft_.clear();
  return shape;
}

std::shared_ptr<Shape> Shapes::of(const System& system, std::span<const Variable> variables,
                                  const std::vector<Index>& place) {
  const auto count = static_cast<Index>(variables.size());
  for (const Variable variable : variables) {
    for (const Term& term : system.terms(variable))
      add(std::min(place[term.left], count), std::min(place[term.right], count));
    close_row();
  }
  return finish();
}

}  // namespace surely
