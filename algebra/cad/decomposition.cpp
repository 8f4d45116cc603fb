#include "algebra/cad/decomposition.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "algebra/cad/prepare.hpp"
#include "algebra/cad/tree.hpp"
#include "support/errors.hpp"
#include "support/progress.hpp"

namespace surely::cad {
namespace {

using Node = Tree::Node;

std::vector<Variable> order_of(std::vector<Polynomial> polynomials, const Space& space) {
  const auto& constant = space.settings.constant;
  ensure(!constant || constant->variable >= space.dimension, "the power of e is not a parameter");
  std::vector<Variable> order(space.dimension);
  std::iota(order.begin(), order.end(), 0);
  if (!space.reorder) return order;
  std::ranges::move(space.domain.polynomials(), std::back_inserter(polynomials));
  return lifting_order(order, polynomials);
}

}  // namespace

struct Decomposition::State {
  State(const std::vector<Polynomial>& polynomials, const Space& space)
      : workspace(space.settings.work_limit),
        basis(Point(workspace, space.settings.constant)),
        levels(space.settings.constant, order_of(polynomials, space)) {
    Evaluator domain(basis, prepared(space.domain), levels);
    factors = domain.boundary();
    std::vector<Product> products;
    for (const Polynomial& polynomial : polynomials) {
      products.push_back(basis.add(by_level(polynomial)));
      factors.insert(factors.end(), products.back().factors.begin(), products.back().factors.end());
    }

    make_set(factors);
    tree.emplace(basis, factors, depth(), [&](const Tree& growing, const Node& node) -> std::optional<Membership> {
      if (truth_on(domain, growing, node, depth()) == false) return Membership::out;
      return node.sample.size() < depth() ? std::nullopt : std::optional(Membership::in);
    });
    for (const Node* leaf : tree->leaves()) {
      if (leaf->membership == Membership::in) add_cell(*leaf, products);
    }
  }

  std::size_t depth() const { return levels.variables.size(); }
  std::size_t dimension() const { return depth() - basis.origin().size(); }

  Polynomial by_level(const Polynomial& polynomial) const {
    for (const Variable variable : polynomial.variables()) {
      ensure(std::ranges::count(levels.variables, variable) == 1, "a polynomial is in the variables of the space");
    }
    return polynomial.renamed(levels.levels);
  }

  void add_cell(const Node& leaf, const std::vector<Product>& products) {
    Cell cell{leaf.dimension(), {}, {}, std::vector<Rational>(dimension())};
    std::vector<Sign> signs(basis.size());
    for (const Node* step : leaf.path()) {
      const Variable level = step->sample.size() - 1;
      for (std::size_t i = 0; i < step->signs.size(); ++i) signs[tree->factors(level)[i]] = step->signs[i];
      cell.positions.push_back(step->position);
      const auto value = leaf.sample.rational(level);
      if (!value) cell.rational_sample.reset();
      if (cell.rational_sample) (*cell.rational_sample)[levels.variables[level]] = *value;
    }

    for (const Product& product : products) {
      int& sign = cell.signs.emplace_back(product.unit);
      for (const Index factor : product.factors) sign *= signs[factor];
    }
    numbers[&leaf] = cells.size();
    cells.push_back(std::move(cell));
    leaves.push_back(&leaf);
  }

  // The stack of a cell, rebuilt over another of its points.
  Stack stack_over(const Node& node, const Point& point) const {
    Stack stack = basis.lift(point, tree->factors(point.size()));
    ensure(stack.size() == node.children.size(), "a stack has the same cells over every point of its base");
    return stack;
  }

  // The cell with that many coordinates that holds the point, or a leaf on the way to it.
  std::pair<const Node*, Point> descend(const std::vector<Rational>& values, std::size_t coordinates) const {
    ensure(values.size() == dimension(), "a point gives every parameter a value");
    const Node* node = &tree->root();
    Point point = basis.origin();
    while (point.size() < coordinates && node->stack) {
      const Rational& value = values[levels.variables[point.size()]];
      node = &node->children[node->dimension() == 0 ? node->stack->position_of(value)
                                                    : stack_over(*node, point).position_of(value)];
      point = point.with(value);
    }
    return {node, point};
  }

  // The cell that holds a cell of a finer decomposition: the sections of our own factors are counted.
  const Node* coarser(const Tree& finer, const Node& cell) const {
    const Node* node = &tree->root();
    for (const Node* step : cell.path()) {
      const auto is_ours = [&](std::size_t cause) {
        return std::ranges::binary_search(tree->factors_of(*step), finer.factors_of(*step)[cause]);
      };
      std::size_t position = 0;
      for (std::size_t i = 1; i <= step->position; i += 2) {
        if (std::ranges::any_of(step->parent->stack->causes(i), is_ours)) position += i == step->position ? 1 : 2;
      }
      node = &node->children.at(position);
    }
    return node;
  }

  Workspace workspace;
  Basis basis;
  Levels levels;
  Factors factors;
  std::optional<Tree> tree;
  std::vector<Cell> cells;
  std::vector<const Node*> leaves;
  std::unordered_map<const Node*, std::size_t> numbers;
};

Decomposition::Decomposition(const std::vector<Polynomial>& polynomials, const Space& space) {
  const Phase phase("lifting");
  state_ = std::make_unique<State>(polynomials, space);
  record_size("projection factors", state_->basis.size());
  record_size("cells", state_->workspace.cells());
}

Decomposition::Decomposition(Decomposition&&) noexcept = default;
Decomposition::~Decomposition() = default;

const std::vector<Cell>& Decomposition::cells() const { return state_->cells; }

std::vector<Variable> Decomposition::order() const {
  const std::vector<Variable>& all = state_->levels.variables;
  return {all.end() - static_cast<std::ptrdiff_t>(state_->dimension()), all.end()};
}

std::vector<Number> Decomposition::sample(std::size_t cell, int digits) const {
  std::vector<Number> result;
  for (Variable variable = 0; variable < state_->dimension(); ++variable) {
    result.push_back(state_->leaves.at(cell)->sample.number(state_->levels.levels[variable], digits));
  }
  return result;
}

Ball Decomposition::coordinate(std::size_t cell, Variable variable, Precision accuracy) const {
  return state_->leaves.at(cell)->sample.ball(state_->levels.levels.at(variable), accuracy);
}

int Decomposition::sign_at_sample(std::size_t cell, const Polynomial& polynomial) const {
  return state_->leaves.at(cell)->sample.sign(state_->by_level(polynomial));
}

bool Decomposition::holds_at_sample(std::size_t cell, const Formula& formula) const {
  const Point& point = state_->leaves.at(cell)->sample;
  Basis own(state_->basis.origin());
  Evaluator evaluator(own, prepared(formula), state_->levels);
  for (Index factor = 0; factor < own.size(); ++factor) {
    if (own.level(factor) < point.size()) evaluator.assume(factor, static_cast<Sign>(point.sign(own[factor])));
  }
  return evaluator.truth(point);
}

Expr Decomposition::condition(std::size_t cell, const Expr::Parts& names) const {
  const auto by_level = mapped(state_->levels.variables, [&](Variable variable) { return names.at(variable); });
  return cylindrical_condition(*state_->leaves.at(cell), by_level);
}

Formula Decomposition::describe(const std::vector<bool>& chosen) const {
  ensure(chosen.size() == cells().size(), "each cell is chosen or not");
  const auto membership = [&](const Node& leaf) {
    if (leaf.membership == Membership::out) return Membership::either;
    return chosen[state_->numbers.at(&leaf)] ? Membership::in : Membership::out;
  };

  if (auto formula = formula_by_signs(state_->basis, *state_->tree, state_->levels, membership)) return *formula;
  const auto judge = [&](const Tree& finer, const Node& cell) -> std::optional<Membership> {
    const Node* node = state_->coarser(finer, cell);
    if (!node->membership) return {};
    return membership(*node);
  };
  return solution_formula(state_->basis, state_->factors, state_->levels, judge);
}

std::optional<std::size_t> Decomposition::locate(const std::vector<Rational>& point) const {
  const auto found = state_->numbers.find(state_->descend(point, state_->depth()).first);
  return found == state_->numbers.end() ? std::nullopt : std::optional(found->second);
}

std::vector<Decomposition::Span> Decomposition::line_through(const std::vector<Rational>& point) const {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const auto [node, base] = state_->descend(point, state_->depth() - 1);
  if (!node->stack) return {};
  const Stack stack = state_->stack_over(*node, base);
  std::vector<double> ends{-infinity};
  for (std::size_t position = 1; position < stack.size(); position += 2) {
    ends.push_back(stack.sample(position).ball(state_->depth() - 1, 53).approximate());
  }

  ends.push_back(infinity);
  std::vector<Span> spans;
  for (std::size_t position = 0; position < stack.size(); ++position) {
    const auto found = state_->numbers.find(&node->children[position]);
    if (found != state_->numbers.end())
      spans.push_back({found->second, ends[(position + 1) / 2], ends[position / 2 + 1]});
  }
  return spans;
}

}  // namespace surely::cad
