#include "solvers/regions/recursive/elimination.hpp"

#include <fmt/core.h>

#include <set>

#include "support/errors.hpp"

namespace surely::regions {

void Calculator::charge(const RationalFunction& a, const RationalFunction& b, double times) {
  if (std::max(a.total_degree(), b.total_degree()) > max_degree) {
    throw LimitReached(fmt::format("a probability is a function of degree above {} in the parameters", max_degree));
  }
  const double words = 1 + static_cast<double>(a.bits() + b.bits()) / 256;
  const double cancelling = a.is_polynomial() && b.is_polynomial() ? 0.02 : 1;
  work_.spend(2 + times * cancelling * words * static_cast<double>(a.size()) * static_cast<double>(b.size()));
}

RationalFunction Calculator::sum(const RationalFunction& a, const RationalFunction& b) {
  if (a.is_zero()) return b;
  charge(a, b, 1);
  return a + b;
}

RationalFunction Calculator::product(const RationalFunction& a, const RationalFunction& b) {
  charge(a, b, 1);
  return a * b;
}

std::optional<RationalFunction> Calculator::substitute(const RationalFunction& f, Variable variable,
                                                       const RationalFunction& value) {
  if (!f.mentions(variable)) return f;
  const auto degree = static_cast<double>(std::max(f.numerator().degree(variable), f.denominator().degree(variable)));
  charge(f, value, degree * degree * degree);
  return f.substitute(variable, value);
}

namespace {

class Elimination {
 public:
  Elimination(std::vector<LinearRow> rows, Calculator& calculator)
      : rows_(std::move(rows)), calculator_(calculator), users_(rows_.size()) {
    for (Index row = 0; row < rows_.size(); ++row) {
      for (const auto& [column, entry] : rows_[row].entries) users_[column].insert(row);
    }
    for (Index row = 0; row < rows_.size(); ++row) queue_.emplace(cost(row), row);
  }

  Eliminated run() {
    Eliminated result;
    std::vector<Index> order;
    while (!queue_.empty()) {
      const auto [expected, row] = queue_.extract(queue_.begin()).value();
      if (cost(row) > expected) {
        queue_.emplace(cost(row), row);
        continue;
      }
      result.pivots.push_back(1 - rows_[row].entries[row]);
      if (result.pivots.back().is_zero()) return result;
      remove(row, 1 / result.pivots.back());
      order.push_back(row);
    }
    result.solution.resize(rows_.size());
    for (auto row = order.rbegin(); row != order.rend(); ++row) {
      RationalFunction value = rows_[*row].constant;
      for (const auto& [column, entry] : rows_[*row].entries) add_product(value, entry, result.solution[column]);
      result.solution[*row] = std::move(value);
    }
    return result;
  }

 private:
  // Rows without a loop come first: their pivot is 1, which makes no fraction and no condition.
  std::pair<bool, std::size_t> cost(Index row) const {
    return {rows_[row].entries.contains(row), rows_[row].entries.size() * users_[row].size()};
  }

  void add_product(RationalFunction& total, const RationalFunction& a, const RationalFunction& b) {
    if (!b.is_zero()) total = calculator_.sum(total, calculator_.product(a, b));
  }

  void remove(Index row, const RationalFunction& scale) {
    LinearRow& own = rows_[row];
    own.entries.erase(row);
    users_[row].erase(row);
    own.constant = calculator_.product(own.constant, scale);
    for (auto& [column, entry] : own.entries) {
      entry = calculator_.product(entry, scale);
      users_[column].erase(row);
    }
    for (const Index user : users_[row]) {
      const RationalFunction factor = std::move(rows_[user].entries.extract(row).mapped());
      add_product(rows_[user].constant, factor, own.constant);
      for (const auto& [column, entry] : own.entries) {
        add_product(rows_[user].entries[column], factor, entry);
        users_[column].insert(user);
      }
    }
  }

  std::vector<LinearRow> rows_;
  Calculator& calculator_;
  std::vector<std::set<Index>> users_;  // the rows still to be removed that mention each one
  std::set<std::pair<std::pair<bool, std::size_t>, Index>> queue_;
};

}  // namespace

Eliminated eliminate(std::vector<LinearRow> rows, Calculator& calculator) {
  return Elimination(std::move(rows), calculator).run();
}

}  // namespace surely::regions
