// Equational constraints. An equation is a set of factors, one of which must vanish at every witness of "exists", or
// at every counterexample to "for all". Two equations in a variable imply a third without it, their resultant.
#include <algorithm>

#include "algebra/cad/evaluator.hpp"

namespace surely::cad {
namespace {

// The least degree in that variable first.
void sort_by_degree(const Basis& basis, std::vector<Factors>& equations, Variable level) {
  std::ranges::stable_sort(equations, {}, [&](const Factors& equation) {
    std::pair<slong, slong> degrees;
    for (const Index factor : equation) {
      degrees.first += basis[factor].degree(level);
      degrees.second += basis[factor].total_degree();
    }
    return degrees;
  });
}

// Nothing if they share a factor of that level.
std::optional<Factors> consequence(Basis& basis, const Factors& first, const Factors& second, Variable level) {
  Factors result = first;
  result.insert(result.end(), second.begin(), second.end());
  std::erase_if(result, [&](Index factor) { return basis.level(factor) == level; });
  for (const Index a : basis.at_level(first, level)) {
    for (const Index b : basis.at_level(second, level)) {
      if (a == b) return {};
      for (const Index factor : basis.projection_of(std::min(a, b), std::max(a, b))) result.push_back(factor);
    }
  }
  make_set(result);
  return result;
}

std::vector<Factors> without_variable(Basis& basis, const std::vector<Factors>& equations, Variable level) {
  std::vector<Factors> result;
  std::vector<Factors> top;
  for (const Factors& equation : equations)
    (basis.at_level(equation, level).empty() ? result : top).push_back(equation);
  sort_by_degree(basis, top, level);
  for (std::size_t i = 1; i < top.size(); ++i) {
    std::optional<Factors> implied;
    for (std::size_t pivot = 0; pivot < i && !implied; ++pivot) implied = consequence(basis, top[pivot], top[i], level);
    if (implied) result.push_back(std::move(*implied));
  }
  return result;
}

}  // namespace

std::vector<Factors> Evaluator::equations(const Node& node, Formula::Kind quantifier) {
  const bool exists = quantifier == Formula::existential;
  if (partial_truth(node)) return {};
  if (node.kind == quantifier) return without_variable(basis_, equations(node.parts[0], quantifier), node.level);
  if (node.kind == Formula::atom) {
    if (node.signs != (exists ? zero : not_zero)) return {};
    Factors equation = node.product.factors;
    std::erase_if(equation, [&](Index factor) { return signs_[factor] != unknown; });
    make_set(equation);
    return {equation};
  }

  std::vector<Factors> result;
  if (node.kind != (exists ? Formula::conjunction : Formula::disjunction)) return result;
  for (const Node& part : node.parts) std::ranges::move(equations(part, quantifier), std::back_inserter(result));
  return result;
}

// Those of the atoms that still matter.
void Evaluator::open_factors(const Node& node, Variable level, Factors& found) const {
  if (partial_truth(node)) return;
  for (const Index factor : basis_.at_level(node.product.factors, level)) found.push_back(factor);
  for (const Node& part : node.parts) open_factors(part, level, found);
}

// Whether a root of an equation settles the quantifier. Nothing if no equation has finitely many over the point.
std::optional<bool> Evaluator::search_roots(const Node& quantifier, const Point& point) {
  const Variable level = quantifier.level;
  std::vector<Factors> candidates = equations(quantifier.parts[0], quantifier.kind);
  sort_by_degree(basis_, candidates, level);
  for (const Factors& equation : candidates) {
    const auto holds_already = [&](Index factor) {
      return basis_.level(factor) < level && point.vanishes(basis_[factor]);
    };
    if (std::ranges::any_of(equation, holds_already)) continue;
    const Stack stack = basis_.lift(point, basis_.at_level(equation, level));
    if (stack.has_nullified()) continue;
    Factors open;
    open_factors(quantifier.parts[0], level, open);
    make_set(open);
    bool settled = false;
    for (std::size_t position = 1; position < stack.size() && !settled; position += 2) {
      const Point sample = stack.sample(position);
      for (const Index factor : open) signs_[factor] = static_cast<Sign>(sample.sign(basis_[factor]));
      settled = settles(quantifier, sample);
    }
    for (const Index factor : open) signs_[factor] = unknown;
    return settled;
  }
  return {};
}

}  // namespace surely::cad
