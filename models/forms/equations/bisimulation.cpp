#include "models/forms/equations/bisimulation.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace surely {
namespace {

constexpr int max_rounds = 16;  // of refinement; a component that needs more is left as it is

void encode(const Bisimulation::Row& row, std::vector<Index>& key) {
  key.insert(key.end(), {row.label, static_cast<Index>(row.terms.size())});
  for (const Term& term : row.terms) key.insert(key.end(), {term.coefficient, term.left, term.right});
}

}  // namespace

Bisimulation::Bisimulation(Coefficients& coefficients, bool commutes, TimeKept kept)
    : coefficients_(coefficients), commutes_(commutes), kept_(kept) {
  if (!commutes) return;
  terms_.close_row();
  labels_.push_back(0);
}

// The time of a sum is the weighted mean of the times, which keeps every expected time. So is its cost.
Index Bisimulation::sum(Index first, Index second) {
  const auto [index, is_new] = summands_.insert({first, second});
  if (!is_new) return sums_[index];
  const Coefficient &a = coefficients_[first], &b = coefficients_[second];
  Coefficient total{a.weight + b.weight, 0, a.marks, a.symbol};
  total.steps = (a.weight * a.steps + b.weight * b.steps) / total.weight;
  total.cost = (a.weight * a.cost + b.weight * b.cost) / total.weight;
  const bool alike = a.marks == b.marks && a.symbol == b.symbol && (kept_ == TimeKept::mean || a.steps == b.steps);
  const bool fits = alike && total.weight.bits() + total.steps.bits() <= max_bits;
  return sums_.emplace_back(fits ? coefficients_.intern(total) : no_index);
}

void Bisimulation::normalise(std::vector<Term>& terms) {
  for (Term& term : terms) {
    if (commutes_ && term.left < term.right) std::swap(term.left, term.right);
  }
  if (terms.size() < 2) return;
  std::ranges::sort(terms, {}, [](const Term& term) { return std::tuple(term.left, term.right, term.coefficient); });

  std::size_t last = 0;
  for (std::size_t i = 1; i < terms.size(); ++i) {
    const bool alike = terms[i].left == terms[last].left && terms[i].right == terms[last].right;
    const Index total = alike ? sum(terms[last].coefficient, terms[i].coefficient) : no_index;
    if (total == no_index) {
      terms[++last] = terms[i];
    } else {
      terms[last].coefficient = total;
    }
  }
  terms.resize(last + 1);
}

Bisimulation::Row Bisimulation::renamed(const Row& row, const std::vector<Index>& names) {
  Row result = row;
  for (Term& term : result.terms) {
    for (Index* factor : {&term.left, &term.right}) {
      if (*factor >= inner) *factor = inner + names[*factor - inner];
    }
  }
  normalise(result.terms);
  return result;
}

// Colour refinement. Classes are numbered by their signatures, so the order of the rows does not matter.
std::vector<Index> Bisimulation::classes_of(std::span<const Row> component) {
  std::vector<Index> classes(component.size()), order(component.size());
  std::iota(order.begin(), order.end(), 0);
  std::vector<std::vector<Index>> signatures(component.size());
  for (Index round = 0, count = 1; round < max_rounds; ++round) {
    for (std::size_t i = 0; i < component.size(); ++i) {
      signatures[i].assign(1, classes[i]);
      encode(renamed(component[i], classes), signatures[i]);
    }

    std::ranges::sort(order, [&](Index a, Index b) { return signatures[a] < signatures[b]; });
    Index found = 0;
    for (std::size_t i = 0; i < order.size(); ++i) {
      found += i == 0 || signatures[order[i]] != signatures[order[i - 1]];
      classes[order[i]] = found - 1;
    }
    if (found == count || found == component.size()) return classes;
    count = found;
  }

  std::iota(classes.begin(), classes.end(), 0);
  return classes;
}

KeyTable::Entry Bisimulation::look_up(std::span<const Row> component) {
  key_.clear();
  for (const Row& row : component) encode(row, key_);
  return components_.insert(key_);
}

void Bisimulation::append(std::span<const Row> component) {
  const Index first = terms_.size();
  const auto number = [&](Index factor) { return factor >= inner ? first + (factor - inner) : factor; };
  for (const Row& row : component) {
    numbers_.push(terms_.size());
    for (const Term& term : row.terms) terms_.push({term.coefficient, number(term.left), number(term.right)});
    terms_.close_row();
    labels_.push_back(row.label);
  }
  numbers_.close_row();
}

void Bisimulation::keep(const Row& row) {
  terms_.add_row(row.terms);
  labels_.push_back(row.label);
}

std::span<const Index> Bisimulation::add(std::span<const Row> component) {
  if (component.size() == 1) {
    const auto [index, is_new] = look_up(component);
    if (is_new) append(component);
    return numbers_[index];
  }

  std::vector<Index> key;
  for (const Row& row : component) encode(row, key);
  if (const Index known = components_.find(key); known != no_index) return numbers_[known];

  // A new component may still have the quotient of a known one. Its own key then leads to the same numbers.
  std::vector<Index> classes = classes_of(component);
  std::vector<Row> quotient(std::ranges::max(classes) + 1);
  for (std::size_t i = 0; i < component.size(); ++i) quotient[classes[i]] = renamed(component[i], classes);
  const auto [known, is_new_quotient] = look_up(quotient);
  if (is_new_quotient) append(quotient);

  const auto [index, is_new] = components_.insert(key);
  for (Index& number : classes) number = numbers_[known][number];
  if (is_new) numbers_.add_row(classes);
  return numbers_[index];
}

}  // namespace surely
