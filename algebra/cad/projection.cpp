#include "algebra/cad/projection.hpp"

#include <algorithm>
#include <set>

#include "support/progress.hpp"

namespace surely::cad {
namespace {

// Even powers alone, coefficients of one sign and a constant term: it has no real zero.
bool is_plainly_definite(const Polynomial& primitive) {
  const auto terms = primitive.terms();
  return terms.back().powers.empty() && std::ranges::all_of(terms, [](const Polynomial::Term& term) {
           return term.coefficient.sign() > 0 && std::ranges::all_of(term.powers, [](ulong k) { return k % 2 == 0; });
         });
}

}  // namespace

void make_set(Factors& factors) {
  std::ranges::sort(factors);
  factors.erase(std::unique(factors.begin(), factors.end()), factors.end());
}

Product Basis::add(const Polynomial& polynomial) {
  Product product{static_cast<Sign>(polynomial.unit().sign()), {}};
  if (polynomial.constant()) return product;
  if (polynomial.variables().back() < origin_.size()) return {static_cast<Sign>(origin_.sign(polynomial)), {}};
  origin_.workspace().spend(20 +
                            static_cast<double>(polynomial.size()) * static_cast<double>(polynomial.total_degree()));
  for (const auto& [base, multiplicity] : polynomial.factors()) {
    const Variable last = base.variables().back();
    if (last < origin_.size()) {
      if (multiplicity % 2 == 1) product.unit = static_cast<Sign>(product.unit * origin_.sign(base));
    } else if (!is_plainly_definite(base)) {
      const auto [entry, added] = numbers_.try_emplace(base, size());
      if (added) entries_.push_back({base, last});
      product.factors.insert(product.factors.end(), 2 - multiplicity % 2, entry->second);
    }
  }
  return product;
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

const Factors& Basis::projection_of(Index a, Index b) {
  if (const auto known = pairs_.find({a, b}); known != pairs_.end()) return known->second;
  const Phase phase("projection");
  const Polynomial& first = (*this)[a];
  const Variable variable = level(a);
  const auto involves_unknowns = [&](const Polynomial& polynomial) {
    return std::ranges::any_of(polynomial.variables(), [&](Variable v) { return v >= origin_.size() && v < variable; });
  };
  Factors result;
  const auto include = [&](const Polynomial& polynomial) {
    for (const Index factor : add(polynomial).factors) result.push_back(factor);
  };
  if (a != b && (involves_unknowns(first) || involves_unknowns((*this)[b]))) {
    origin_.workspace().spend_on_resultant(first, (*this)[b], variable);
    include(resultant(first, (*this)[b], variable));
  } else if (a == b && involves_unknowns(first)) {
    const std::vector<Polynomial> coefficients = first.coefficients(variable);
    include(coefficients.back());
    if (may_be_nullified(coefficients)) include(coefficients.front());
    if (coefficients.size() > 2) {
      origin_.workspace().spend_on_resultant(first, first.derivative(variable), variable);
      include(first.discriminant(variable));
    }
  }
  return pairs_[{a, b}] = std::move(result);
}

Factors Basis::at_level(Factors factors, Variable wanted) const {
  std::erase_if(factors, [&](Index factor) { return level(factor) != wanted; });
  return factors;
}

Factors Basis::project(const Factors& factors, Variable variable) {
  const Factors top = at_level(factors, variable);
  auto known = sets_.find(top);
  if (known == sets_.end()) {
    Factors projected;
    for (auto a = top.begin(); a != top.end(); ++a) {
      origin_.workspace().spend(static_cast<double>(top.size()) / 8);
      for (auto b = a; b != top.end(); ++b) {
        for (const Index factor : projection_of(*a, *b)) projected.push_back(factor);
      }
    }
    make_set(projected);
    known = sets_.emplace(top, std::move(projected)).first;
  }
  Factors result = known->second;
  std::ranges::copy_if(factors, std::back_inserter(result), [&](Index factor) { return level(factor) < variable; });
  make_set(result);
  return result;
}

Stack Basis::lift(const Point& base, const Factors& factors) const {
  std::vector<const Polynomial*> polynomials;
  for (const Index factor : factors) polynomials.push_back(&(*this)[factor]);
  return {base, std::move(polynomials)};
}

}  // namespace surely::cad
