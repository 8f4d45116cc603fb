// Sparse Gaussian elimination over any exact field. The next row is always one whose elimination fills in least
// (Markowitz, 1957).
//
// In x = A x + b each pivot is on the diagonal. Where A is not negative, its spectral radius is below 1 exactly if
// every pivot is positive. If A is also irreducible, the radius is 1 exactly if the last pivot is zero and the others
// are positive (I - A is then an M-matrix).
#pragma once

#include <functional>
#include <map>
#include <set>
#include <vector>

#include "support/graph.hpp"

namespace surely {

template <class Scalar>
struct LinearRow {
  std::map<Index, Scalar> entries;  // of A
  Scalar constant = {};             // of b
};

struct Pivoting {
  bool is_homogeneous = false;  // the rows say 0 = A x, and each is solved for its last unknown
  bool defers_loops = false;    // rows that do not mention their own unknown come first, as their pivot is 1
  Index first_row = 0;          // the rows before it are kept,
  std::size_t most_fill = ~std::size_t{0};  // and so are those whose elimination would change more entries
};

template <class Scalar>
class Elimination {
 public:
  // It does all the work, so a caller can count that there, and throw once it is too much.
  using AddProduct = std::function<void(Scalar& total, const Scalar& a, const Scalar& b)>;

  Elimination(std::vector<LinearRow<Scalar>> rows, Index unknowns, Pivoting pivoting, AddProduct add_product)
      : rows_(std::move(rows)), pivoting_(pivoting), add_product_(std::move(add_product)), users_(unknowns) {
    for (Index row = 0; row < rows_.size(); ++row) {
      for (const auto& [column, entry] : rows_[row].entries) users_[column].insert(row);
    }

    std::set<std::pair<Cost, Index>> queue;
    for (Index row = 0; row < rows_.size(); ++row) {
      row < pivoting.first_row ? void(kept_.insert(row)) : void(queue.emplace(cost(row), row));
    }

    // Costs are brought up to date only when their row comes up.
    while (!queue.empty() && !is_singular()) {
      const auto [expected, row] = queue.extract(queue.begin()).value();
      if (const Cost now = cost(row); now > expected) {
        queue.emplace(now, row);
      } else if (now.second > pivoting.most_fill) {
        kept_.insert(row);
      } else if (!pivoting.is_homogeneous || !rows_[row].entries.empty()) {
        eliminate(row);
      }
    }
  }

  const std::vector<Scalar>& pivots() const { return pivots_; }  // they end at the first that is zero
  bool is_singular() const { return !pivots_.empty() && pivots_.back().is_zero(); }

  // These rows mention no unknown that was eliminated.
  const std::set<Index>& kept() const { return kept_; }
  const LinearRow<Scalar>& row(Index index) const { return rows_[index]; }

  // Replaces the values of the eliminated unknowns by those that follow from the others. It must not be singular.
  std::vector<Scalar> solution(std::vector<Scalar> x) const {
    for (auto step = order_.rbegin(); step != order_.rend(); ++step) {
      const auto [row, unknown] = *step;
      x[unknown] = rows_[row].constant;
      for (const auto& [column, entry] : rows_[row].entries) add(x[unknown], entry, x[column]);
    }
    return x;
  }

 private:
  using Cost = std::pair<bool, std::size_t>;  // whether the row is deferred, and how many entries it would change

  Index unknown_of(Index row) const { return pivoting_.is_homogeneous ? rows_[row].entries.rbegin()->first : row; }

  Cost cost(Index row) const {
    const auto& entries = rows_[row].entries;
    if (entries.empty()) return {};
    return {pivoting_.defers_loops && entries.contains(row), entries.size() * users_[unknown_of(row)].size()};
  }

  void add(Scalar& total, const Scalar& a, const Scalar& b) const {
    if (!b.is_zero()) add_product_(total, a, b);
  }

  void eliminate(Index row) {
    const Index unknown = unknown_of(row);
    LinearRow<Scalar>& own = rows_[row];
    pivots_.push_back(Scalar(pivoting_.is_homogeneous ? 0 : 1) - own.entries[unknown]);
    if (is_singular()) return;

    // Solve the row for its unknown.
    const Scalar inverse = Scalar(1) / pivots_.back();
    const auto divide = [&](Scalar& value) { add(value, inverse, std::exchange(value, {})); };
    for (const auto& [column, entry] : own.entries) users_[column].erase(row);
    own.entries.erase(unknown);
    divide(own.constant);
    for (auto& [column, entry] : own.entries) divide(entry);
    order_.emplace_back(row, unknown);

    // Substitute it into the rows that are left.
    for (const Index user : std::exchange(users_[unknown], {})) {
      auto& [entries, constant] = rows_[user];
      const Scalar factor = std::move(entries.extract(unknown).mapped());
      add(constant, factor, own.constant);
      for (const auto& [column, entry] : own.entries) {
        const auto [changed, is_new] = entries.try_emplace(column);
        if (is_new) users_[column].insert(user);
        add(changed->second, factor, entry);
        if (!changed->second.is_zero()) continue;
        entries.erase(changed);
        users_[column].erase(user);
      }
    }
  }

  std::vector<LinearRow<Scalar>> rows_;
  Pivoting pivoting_;
  AddProduct add_product_;
  std::vector<std::set<Index>> users_;          // of each unknown: the rows that are left and mention it
  std::vector<std::pair<Index, Index>> order_;  // each eliminated row, with its unknown
  std::vector<Scalar> pivots_;
  std::set<Index> kept_;
};

}  // namespace surely
