#include "algebra/cad/evaluator.hpp"

#include <algorithm>

#include "support/errors.hpp"

namespace surely::cad {

Levels::Levels(const std::optional<PowerOfE>& constant, const std::vector<Variable>& order) : variables(order) {
  if (constant) variables.insert(variables.begin(), constant->variable);
  for (Variable level = 0; level < variables.size(); ++level) {
    levels.resize(std::max<std::size_t>(levels.size(), variables[level] + 1), Polynomial::max_variables);
    levels[variables[level]] = level;
  }
}

Evaluator::Evaluator(Basis& basis, const Formula& formula, const Levels& levels)
    : basis_(basis), workspace_(&basis.origin().workspace()), free_levels_(levels.variables.size()) {
  std::vector<Variable> image = levels.levels;
  for (const Variable variable : formula.free_variables()) {
    ensure(variable < image.size() && image[variable] < free_levels_, "every free variable has a level");
  }
  root_ = std::make_shared<const Node>(compile(formula, image, free_levels_));
  signs_.assign(basis.size(), unknown);
}

Evaluator::Node Evaluator::compile(const Formula& formula, std::vector<Variable>& levels, Variable depth) {
  Node node{formula.kind(), depth};
  if (formula.kind() == Formula::atom) {
    node.product = basis_.add(formula.polynomial().renamed(levels));
    node.signs = formula.signs();
  } else if (formula.is_quantified()) {
    levels.resize(std::max<std::size_t>(levels.size(), formula.variable() + 1));
    const Variable outer = std::exchange(levels[formula.variable()], depth);
    node.parts.push_back(compile(formula.parts()[0], levels, depth + 1));
    levels[formula.variable()] = outer;
  } else {
    for (const Formula& part : formula.parts()) node.parts.push_back(compile(part, levels, depth));
  }
  return node;
}

Evaluator Evaluator::in(Workspace& workspace) const {
  Evaluator copy = *this;
  copy.workspace_ = &workspace;
  return copy;
}

void Evaluator::assume(Index factor, Sign sign) {
  if (factor < signs_.size()) signs_[factor] = sign;
}

std::optional<bool> Evaluator::partial_truth(const Node& node) const {
  workspace_->spend(0.02);
  if (node.kind == Formula::atom) {
    int sign = node.product.unit;
    bool known = true;
    for (const Index factor : node.product.factors) {
      known = known && signs_[factor] != unknown;
      if (signs_[factor] != unknown) sign *= signs_[factor];
    }
    return known || sign == 0 ? std::optional((node.signs & only(sign)) != 0) : std::nullopt;
  }

  const bool decisive = node.kind == Formula::disjunction;
  std::optional<bool> result = !decisive;
  for (const Node& part : node.parts) {
    const auto value = partial_truth(part);
    if (value == decisive) return value;
    if (!value) result.reset();
  }
  return result;
}

Factors Evaluator::boundary(const Node& node) {
  if (partial_truth(node)) return {};
  Factors result = node.product.factors;
  for (const Node& part : node.parts) {
    for (const Index factor : boundary(part)) result.push_back(factor);
  }
  make_set(result);
  const bool quantified = node.kind == Formula::existential || node.kind == Formula::universal;
  return quantified ? basis_.project(result, node.level) : result;
}

// Whether the undecided part of the formula, or of its negation, plainly defines an open set.
bool Evaluator::is_open(const Node& node, bool negated) const {
  if (partial_truth(node)) return true;
  if (node.kind == Formula::atom) return ((node.signs & zero) != 0) == negated;
  if (node.kind == (negated ? Formula::existential : Formula::universal)) return false;
  return std::ranges::all_of(node.parts, [&](const Node& part) { return is_open(part, negated); });
}

bool Evaluator::truth(const Node& node, const Point& point) {
  if (const auto value = partial_truth(node)) return *value;
  ensure(node.kind != Formula::atom, "the signs of a cell decide its atoms");
  if (node.kind == Formula::existential || node.kind == Formula::universal) {
    const std::optional<bool> settled = probe(node, point) ? true : search_roots(node, point);
    return (settled ? *settled : search(node, point)) == (node.kind == Formula::existential);
  }
  const bool decisive = node.kind == Formula::disjunction;
  return std::ranges::any_of(node.parts, [&](const Node& part) { return truth(part, point) == decisive; }) == decisive;
}

// Whether the sample is a witness of "exists" or a counterexample to "for all".
bool Evaluator::settles(const Node& quantifier, const Point& sample) {
  if (truth(quantifier.parts[0], sample) != (quantifier.kind == Formula::existential)) return false;
  if (quantifier.level < free_levels_ && !witness_) witness_ = sample;
  return true;
}

// The last projection is the dearest, and a few small integers often settle an outermost quantifier without it.
bool Evaluator::probe(const Node& quantifier, const Point& point) {
  if (point.size() > basis_.origin().size()) return false;
  bool settled = false;
  for (const slong value : {0, 1, -1}) {
    const Point sample = point.with(value);
    for (Index factor = 0; factor < signs_.size(); ++factor) {
      if (basis_.level(factor) == quantifier.level) signs_[factor] = static_cast<Sign>(sample.sign(basis_[factor]));
    }
    settled = settles(quantifier, sample);
    if (settled) break;
  }
  std::ranges::fill(signs_, unknown);
  return settled;
}

// Sectors go first, as their samples are rational. An open set that is not empty meets one.
// Taking the boundary projects all that the cells above can need, so they may be searched side by side.
bool Evaluator::search(const Node& quantifier, const Point& point) {
  const Node& body = quantifier.parts[0];
  const bool sectors_suffice = is_open(body, quantifier.kind == Formula::universal);
  const Factors factors = basis_.at_level(boundary(body), quantifier.level);
  const Stack stack = basis_.lift(point, factors);
  std::vector<std::vector<Sign>> columns;
  while (columns.size() < factors.size() && factors[columns.size()] < signs_.size()) {
    columns.push_back(stack.signs(columns.size()));
  }

  const auto try_cell = [&](Evaluator& evaluator, std::size_t position) {
    for (std::size_t i = 0; i < columns.size(); ++i) evaluator.signs_[factors[i]] = columns[i][position];
    return evaluator.settles(quantifier, stack.sample(position).in(*evaluator.workspace_));
  };

  const std::size_t sectors = stack.size() / 2 + 1;
  const std::size_t count = sectors_suffice ? sectors : stack.size();
  std::vector<std::optional<Point>> witnesses(quantifier.level < free_levels_ ? count : 0);
  const std::size_t found = workspace_->find_first(count, [&](std::size_t turn, Workspace& workspace) {
    const std::size_t position = turn < sectors ? 2 * turn : 2 * (turn - sectors) + 1;
    if (&workspace == workspace_) return try_cell(*this, position);
    Evaluator own = in(workspace);
    const bool settled = try_cell(own, position);
    if (own.witness_ && !witness_) witnesses.at(turn) = std::move(*own.witness_).in(*workspace_);
    return settled;
  });

  if (found < witnesses.size() && !witness_) witness_ = witnesses[found];
  for (std::size_t i = 0; i < columns.size(); ++i) signs_[factors[i]] = unknown;
  return found < count;
}

std::optional<Point> Evaluator::satisfying_point() {
  Node closed = *root_;
  for (Variable level = free_levels_; level-- > basis_.origin().size();) {
    Node outer{Formula::existential, level};
    outer.parts.push_back(std::move(closed));
    closed = std::move(outer);
  }
  witness_.reset();
  if (!truth(closed, basis_.origin())) return {};
  return witness_.value_or(basis_.origin());
}

}  // namespace surely::cad
