#include "algebra/cad/formula.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <unordered_map>

#include "support/errors.hpp"
#include "support/idioms.hpp"

namespace surely::cad {
namespace {

Signs mirrored(Signs signs) { return Signs((signs & zero) | (signs & negative) << 2 | (signs & positive) >> 2); }

}  // namespace

Signs signs_of(Relation relation) {
  constexpr std::array table{negative, at_most_zero, zero, at_least_zero, positive};
  return table.at(static_cast<std::size_t>(relation));
}

const char* symbol_of(Signs signs) {
  constexpr std::array symbols{"<", "=", "<=", ">", "!=", ">="};
  return symbols.at(signs - 1);
}

struct Formula::Node {
  Kind kind;
  std::vector<Formula> parts = {};
  Variable variable = 0;
  Polynomial polynomial = {};
  Signs signs = any_sign;
  std::vector<Variable> free = {};
  std::size_t size = 1, depth = 1;
};

Formula::Formula(Node node) {
  node.free = node.polynomial.variables();
  for (const Formula& part : node.parts) {
    node.free.insert(node.free.end(), part.free_variables().begin(), part.free_variables().end());
    node.size += part.node_->size;
    node.depth = std::max(node.depth, part.node_->depth + 1);
  }

  if (node.size > max_size) throw LimitReached(fmt::format("a formula expands to more than {} parts", max_size));
  if (node.depth > max_depth) throw LimitReached(fmt::format("a formula is nested deeper than {}", max_depth));
  make_set(node.free);
  if (node.kind == existential || node.kind == universal) std::erase(node.free, node.variable);
  node_ = std::make_shared<const Node>(std::move(node));
}

Formula::Formula(bool truth) : Formula(Node{truth ? conjunction : disjunction}) {}

Formula::Formula(const Polynomial& polynomial, Signs signs) {
  const int sign = polynomial.unit().sign();
  if (polynomial.constant() || signs == no_sign || signs == any_sign) {
    *this = Formula((signs & only(sign)) != 0);
  } else {
    *this = Formula(Node{atom, {}, 0, polynomial.primitive(), sign < 0 ? mirrored(signs) : signs});
  }
}

// Atoms of one polynomial are merged into the first of them.
Formula Formula::junction(Kind kind, const std::vector<Formula>& parts) {
  std::vector<Formula> flat;
  std::unordered_map<Polynomial, std::size_t, Polynomial::Hash> places;
  for (const Formula& part : parts) {
    for (const Formula& item : part.kind() == kind ? std::span(part.parts()) : std::span(&part, 1)) {
      const std::size_t place =
          item.kind() == atom ? places.try_emplace(item.polynomial(), flat.size()).first->second : flat.size();
      if (place == flat.size()) {
        flat.push_back(item);
      } else {
        const Signs known = flat[place].signs();
        flat[place] = {item.polynomial(), Signs(kind == conjunction ? known & item.signs() : known | item.signs())};
      }
      if (flat[place].truth()) return flat[place];
    }
  }
  return flat.size() == 1 ? flat[0] : Formula(Node{kind, std::move(flat)});
}

Formula Formula::quantified(Kind kind, const std::vector<Variable>& variables, Formula body) {
  for (auto variable = variables.rbegin(); variable != variables.rend(); ++variable) {
    if (body.mentions(*variable)) body = Formula(Node{kind, {body}, *variable});
  }
  return body;
}

Formula Formula::operator!() const {
  if (kind() == atom) return {polynomial(), Signs(any_sign & ~signs())};
  constexpr std::array duals{atom, disjunction, conjunction, universal, existential};
  return Formula(Node{duals.at(kind()), mapped(parts(), &Formula::operator!), variable()});
}

Formula::Kind Formula::kind() const { return node_->kind; }
const Polynomial& Formula::polynomial() const { return node_->polynomial; }
Signs Formula::signs() const { return node_->signs; }
Variable Formula::variable() const { return node_->variable; }
const std::vector<Formula>& Formula::parts() const { return node_->parts; }
const std::vector<Variable>& Formula::free_variables() const { return node_->free; }
bool Formula::mentions(Variable variable) const { return std::ranges::binary_search(node_->free, variable); }

std::optional<bool> Formula::truth() const {
  if (kind() == atom || !parts().empty()) return {};
  return kind() == conjunction;
}

std::vector<Polynomial> Formula::polynomials() const {
  std::vector<Polynomial> result;
  for (std::vector<const Formula*> pending{this}; !pending.empty();) {
    const Formula& next = *take_last(pending);
    if (next.kind() == atom) result.push_back(next.polynomial());
    for (const Formula& part : next.parts()) pending.push_back(&part);
  }
  return result;
}

Formula Formula::with_parts(const std::vector<Formula>& parts) const {
  if (kind() == atom) return *this;
  return is_quantified() ? quantified(kind(), {variable()}, parts.at(0)) : junction(kind(), parts);
}

Formula Formula::with_polynomials(const std::function<Polynomial(const Polynomial&)>& change) const {
  if (kind() == atom) return {change(polynomial()), signs()};
  return with_parts(mapped(parts(), [&](const Formula& part) { return part.with_polynomials(change); }));
}

Formula::Comparison Formula::comparison() const {
  std::array<std::vector<Polynomial::Term>, 2> sides;
  const std::vector<Polynomial::Term> terms = polynomial().terms();
  for (const auto& term : terms) sides.at(term.coefficient.sign() < 0 || term.powers.empty()).push_back(term);
  Comparison result{Polynomial(sides[0]), -Polynomial(sides[1]), signs()};
  if (result.left.size() == 1 && result.right.constant()) {
    result.right *= 1 / result.left.unit();
    result.left = result.left.primitive();
  }
  return result;
}

Expr Formula::expr(const Expr::Parts& variables) const {
  if (kind() == atom) {
    const auto [left, right, relation] = comparison();
    return Expr::relation(left.expr(variables), symbol_of(relation), right.expr(variables));
  }

  const Expr::Parts shown = mapped(parts(), [&](const Formula& part) { return part.expr(variables); });
  if (is_quantified())
    return Expr::phrase(kind() == existential ? "exists" : "forall", {variables.at(variable()), shown[0]});
  return kind() == conjunction ? Expr::all_of(shown) : Expr::any_of(shown);
}

}  // namespace surely::cad
