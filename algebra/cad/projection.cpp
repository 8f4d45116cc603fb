#include "algebra/cad/projection.hpp"

#include <algorithm>
#include <set>

#include "support/errors.hpp"
#include "support/parallel.hpp"
#include "support/progress.hpp"

namespace surely::cad {
namespace {

constexpr std::size_t pairs_at_once = 1024;

// Even powers alone, coefficients of one sign and a constant term: it has no real zero.
bool is_plainly_definite(const Polynomial& primitive) {
  const auto terms = primitive.terms();
  return terms.back().powers.empty() && std::ranges::all_of(terms, [](const Polynomial::Term& term) {
           return term.coefficient.sign() > 0 && std::ranges::all_of(term.powers, [](ulong k) { return k % 2 == 0; });
         });
}

void for_each_index(std::size_t count, double work, const std::function<void(std::size_t)>& step) {
  if (work > work_worth_threads) return parallel_for(count, step);
  for (std::size_t i = 0; i < count; ++i) step(i);
}

}  // namespace

Product Basis::add(const Polynomial& polynomial) {
  Product product{static_cast<Sign>(polynomial.unit().sign()), {}};
  if (polynomial.constant()) return product;
  if (polynomial.variables().back() < origin_.size()) return {static_cast<Sign>(origin_.sign(polynomial)), {}};
  spend_on_factoring(polynomial);
  for (const Polynomial::Factor& factor : polynomial.factors()) {
    if (factor.base.variables().back() < origin_.size() && factor.multiplicity % 2 == 1) {
      product.unit = static_cast<Sign>(product.unit * origin_.sign(factor.base));
    }
    list(factor, product.factors);
  }
  return product;
}

void Basis::spend_on_factoring(const Polynomial& polynomial) const {
  origin_.workspace().spend(20 +
                            static_cast<double>(polynomial.size()) * static_cast<double>(polynomial.total_degree()));
}

// Unless its sign is the same everywhere.
void Basis::list(const Polynomial::Factor& factor, Factors& factors) {
  const Variable last = factor.base.variables().back();
  if (last < origin_.size() || is_plainly_definite(factor.base)) return;
  const auto [entry, added] = numbers_.try_emplace(factor.base, size());
  if (added) entries_.push_back({factor.base, last});
  factors.insert(factors.end(), 2 - factor.multiplicity % 2, entry->second);
}

bool Basis::has_unknowns(const Polynomial& polynomial, Variable below) const {
  return std::ranges::any_of(polynomial.variables(), [&](Variable v) { return v >= origin_.size() && v < below; });
}

// The coefficients of an irreducible polynomial are coprime, so in one variable they have no common root.
bool Basis::may_be_nullified(const std::vector<Polynomial>& coefficients) const {
  std::set<Variable> unknowns;
  for (const Polynomial& coefficient : coefficients) {
    if (coefficient.is_zero()) continue;
    std::vector<Variable> own = coefficient.variables();
    std::erase_if(own, [&](Variable variable) { return variable < origin_.size(); });
    if (own.empty() || is_plainly_definite(coefficient.primitive())) return false;
    unknowns.insert(own.begin(), own.end());
  }
  return unknowns.size() > 1;
}

void Basis::spend_on_projecting(Pair pair) const {
  const Polynomial& first = (*this)[pair.first];
  const Polynomial& second = (*this)[pair.second];
  const Variable variable = level(pair.first);
  if (!has_unknowns(first, variable) && !has_unknowns(second, variable)) return;
  if (pair.first != pair.second) {
    origin_.workspace().spend_on_resultant(first, second, variable);
  } else if (first.degree(variable) > 1) {
    origin_.workspace().spend_on_resultant(first, first.derivative(variable), variable);
  }
}

std::vector<Polynomial> Basis::projected(Pair pair) const {
  const Polynomial& first = (*this)[pair.first];
  const Polynomial& second = (*this)[pair.second];
  const Variable variable = level(pair.first);
  if (!has_unknowns(first, variable) && !has_unknowns(second, variable)) return {};
  std::vector<Polynomial> result;
  if (pair.first != pair.second) {
    result.push_back(resultant(first, second, variable));
  } else {
    const std::vector<Polynomial> coefficients = first.coefficients(variable);
    result.push_back(coefficients.back());
    if (may_be_nullified(coefficients)) result.push_back(coefficients.front());
    if (coefficients.size() > 2) result.push_back(first.discriminant(variable));
  }
  std::erase_if(result, [&](const Polynomial& polynomial) { return !has_unknowns(polynomial, variable); });
  return result;
}

// Threads only compute. Work is charged before it is done, and factors are numbered afterwards, both in order.
void Basis::project_pairs(std::span<const Pair> pairs) {
  if (pairs.empty()) return;
  const Workspace& workspace = origin_.workspace();
  ensure(!workspace.is_divided(), "all is projected before cells are lifted side by side");
  const Phase phase("projection");
  const double start = workspace.spent();
  for (const Pair& pair : pairs) spend_on_projecting(pair);
  std::vector<std::vector<Polynomial>> polynomials(pairs.size());
  for_each_index(pairs.size(), workspace.spent() - start, [&](std::size_t i) { polynomials[i] = projected(pairs[i]); });

  for (const auto& own : polynomials) {
    for (const Polynomial& polynomial : own) spend_on_factoring(polynomial);
  }
  std::vector<std::vector<Polynomial::Factor>> factors(pairs.size());
  for_each_index(pairs.size(), workspace.spent() - start, [&](std::size_t i) {
    for (const Polynomial& polynomial : polynomials[i]) {
      std::ranges::move(polynomial.factors(), std::back_inserter(factors[i]));
    }
  });

  for (std::size_t i = 0; i < pairs.size(); ++i) {
    Factors& listed = pairs_[pairs[i]];
    for (const Polynomial::Factor& factor : factors[i]) list(factor, listed);
  }
}

const Factors& Basis::projection_of(Index a, Index b) {
  const Pair pair(a, b);
  if (!pairs_.contains(pair)) project_pairs({&pair, 1});
  return pairs_.at(pair);
}

Factors Basis::at_level(Factors factors, Variable wanted) const {
  std::erase_if(factors, [&](Index factor) { return level(factor) != wanted; });
  return factors;
}

Factors Basis::project_all(const Factors& top) {
  Workspace& workspace = origin_.workspace();
  if (!workspace.is_divided()) {
    std::vector<Pair> missing;
    for (auto a = top.begin(); a != top.end(); ++a) {
      workspace.spend(static_cast<double>(top.size()) / 8);
      for (auto b = a; b != top.end(); ++b) {
        if (!pairs_.contains({*a, *b})) missing.emplace_back(*a, *b);
        if (missing.size() == pairs_at_once) project_pairs(std::exchange(missing, {}));
      }
    }
    project_pairs(missing);
  }

  Factors result;
  for (auto a = top.begin(); a != top.end(); ++a) {
    for (auto b = a; b != top.end(); ++b) std::ranges::copy(projection_of(*a, *b), std::back_inserter(result));
  }
  make_set(result);
  if (!workspace.is_divided()) sets_.emplace(top, result);
  return result;
}

Factors Basis::project(const Factors& factors, Variable variable) {
  const Factors top = at_level(factors, variable);
  const auto known = sets_.find(top);
  Factors result = known == sets_.end() ? project_all(top) : known->second;
  std::ranges::copy_if(factors, std::back_inserter(result), [&](Index factor) { return level(factor) < variable; });
  make_set(result);
  return result;
}

Stack Basis::lift(const Point& base, const Factors& factors) const {
  return {base, mapped(factors, [&](Index factor) { return &(*this)[factor]; })};
}

}  // namespace surely::cad
