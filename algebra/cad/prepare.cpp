#include "algebra/cad/prepare.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>
#include <unordered_set>

#include "support/idioms.hpp"

namespace surely::cad {
namespace {

using Kind = Formula::Kind;

constexpr slong max_substituted_degree = 64;

// The junction that a quantifier does not distribute over.
Kind binding_junction(Kind quantifier) {
  return quantifier == Formula::existential ? Formula::conjunction : Formula::disjunction;
}

bool binds_any(const Formula& formula, const std::vector<Variable>& variables) {
  if (formula.is_quantified() && std::ranges::binary_search(variables, formula.variable())) return true;
  return std::ranges::any_of(formula.parts(), [&](const Formula& part) { return binds_any(part, variables); });
}

bool stays_small(const Formula& body, Variable variable, const Polynomial& value) {
  return std::ranges::all_of(body.polynomials(), [&](const Polynomial& polynomial) {
    return polynomial.degree(variable) <= 1 ||
           polynomial.degree(variable) * value.total_degree() <= max_substituted_degree;
  });
}

// Uses an equation c * x = t of the body, with c a constant, to remove x from the block and the body.
bool solve_one(Kind quantifier, std::vector<Variable>& block, Formula& body) {
  const Signs equation = quantifier == Formula::existential ? zero : not_zero;
  std::vector<Formula> parts = body.kind() == binding_junction(quantifier) ? body.parts() : std::vector{body};
  std::erase_if(parts, [&](const Formula& part) { return part.kind() != Formula::atom || part.signs() != equation; });
  std::ranges::stable_sort(parts, {}, [](const Formula& part) { return part.polynomial().total_degree(); });
  for (const Formula& part : parts) {
    const Polynomial& polynomial = part.polynomial();
    for (const Variable variable : part.free_variables()) {
      if (polynomial.degree(variable) != 1 || std::ranges::count(block, variable) == 0) continue;
      const auto slope = polynomial.coefficient(variable, 1).constant();
      if (!slope) continue;
      const Polynomial value = polynomial.coefficient(variable, 0) * (-1 / *slope);
      if (binds_any(body, part.free_variables()) || !stays_small(body, variable, value)) continue;
      body = body.with_polynomials([&](const Polynomial& other) { return other.substitute(variable, value); });
      std::erase(block, variable);
      return true;
    }
  }
  return false;
}

Formula pushed_inwards(Kind quantifier, Variable variable, const Formula& body) {
  if (!body.mentions(variable)) return body;
  if (body.kind() == Formula::atom || body.is_quantified()) return Formula::quantified(quantifier, {variable}, body);
  std::vector<Formula> outside;
  std::vector<Formula> inside;
  for (const Formula& part : body.parts()) (part.mentions(variable) ? inside : outside).push_back(part);
  if (body.kind() == binding_junction(quantifier) && inside.size() > 1) {
    outside.push_back(Formula::quantified(quantifier, {variable}, body.with_parts(inside)));
  } else {
    for (const Formula& part : inside) outside.push_back(pushed_inwards(quantifier, variable, part));
  }
  return body.with_parts(outside);
}

// The body is prepared already.
Formula prepared_block(Kind quantifier, std::vector<Variable> block, Formula body) {
  while (solve_one(quantifier, block, body)) continue;
  if (!body.is_quantified() && body.kind() != Formula::atom && body.kind() != binding_junction(quantifier)) {
    return body.with_parts(
        mapped(body.parts(), [&](const Formula& part) { return prepared_block(quantifier, block, part); }));
  }
  std::erase_if(block, [&](Variable variable) { return !body.mentions(variable); });
  block = lifting_order(std::move(block), body.polynomials());
  for (; !block.empty(); block.pop_back()) body = pushed_inwards(quantifier, block.back(), body);
  return body;
}

}  // namespace

std::vector<Variable> lifting_order(std::vector<Variable> variables, const std::vector<Polynomial>& polynomials) {
  if (variables.size() < 2) return variables;
  std::map<Variable, std::tuple<slong, ulong, std::size_t>> costs;
  std::unordered_set<Polynomial, Polynomial::Hash> seen;
  for (const Polynomial& polynomial : polynomials) {
    if (!seen.insert(polynomial).second) continue;
    const std::vector<Variable> own = polynomial.variables();
    if (own.size() < 2) continue;  // a bound on one variable costs little, and prunes most when it comes first
    const auto terms = polynomial.terms();
    for (const Variable variable : own) {
      auto& [degrees, total_degree, count] = costs[variable];
      degrees += polynomial.degree(variable);
      for (const auto& term : terms) {
        if (variable >= term.powers.size() || term.powers[variable] == 0) continue;
        total_degree = std::max(total_degree, std::accumulate(term.powers.begin(), term.powers.end(), ulong{0}));
        ++count;
      }
    }
  }
  std::ranges::stable_sort(variables, [&](Variable a, Variable b) { return costs[a] > costs[b]; });
  return variables;
}

Formula prepared(const Formula& formula) {
  if (!formula.is_quantified()) return formula.with_parts(mapped(formula.parts(), prepared));
  std::vector<Variable> block;
  const Formula* body = &formula;
  for (; body->kind() == formula.kind(); body = &body->parts()[0]) block.push_back(body->variable());
  return prepared_block(formula.kind(), std::move(block), prepared(*body));
}

}  // namespace surely::cad
