#include "algebra/cad/tree.hpp"

#include <algorithm>

#include "support/errors.hpp"

namespace surely::cad {

std::vector<const Tree::Node*> Tree::Node::path() const {
  std::vector<const Node*> result;
  for (const Node* node = this; node->parent; node = node->parent) result.push_back(node);
  std::ranges::reverse(result);
  return result;
}

int Tree::Node::dimension() const { return parent ? parent->dimension() + (position % 2 == 0) : 0; }

Tree::Tree(Basis& basis, Factors factors, std::size_t levels, const Judge& judge) : factors_(levels) {
  make_set(factors);
  for (Variable level = levels; level-- > basis.origin().size();) {
    factors_[level] = basis.at_level(factors, level);
    if (level > basis.origin().size()) factors = basis.project(factors, level);
  }
  nodes_.push_back({basis.origin()});
  grow(basis, nodes_.back(), judge);
}

void Tree::grow(const Basis& basis, Node& node, const Judge& judge) {
  node.membership = judge(*this, node);
  if (node.membership) {
    leaves_.push_back(&node);
    return;
  }
  ensure(node.sample.size() < factors_.size(), "a cell of the last level has a membership");
  const Factors& own = factors_[node.sample.size()];
  const Stack& stack = node.stack.emplace(basis.lift(node.sample, own));
  node.sample.workspace().spend(static_cast<double>(stack.size() * (100 + own.size())));  // for the memory
  std::vector<std::vector<Sign>> columns;
  for (std::size_t i = 0; i < own.size(); ++i) columns.push_back(stack.signs(i));
  for (std::size_t position = 0; position < stack.size(); ++position) {
    Node& child = nodes_.emplace_back(Node{stack.sample(position), &node, position});
    for (const auto& column : columns) child.signs.push_back(column[position]);
    node.children.push_back(&child);
    grow(basis, child, judge);
  }
}

std::optional<bool> truth_on(Evaluator& evaluator, const Tree& tree, const Tree::Node& node, std::size_t levels) {
  evaluator.forget_signs();
  for (const Tree::Node* step : node.path()) {
    for (std::size_t i = 0; i < step->signs.size(); ++i) evaluator.assume(tree.factors_of(*step)[i], step->signs[i]);
  }
  return node.sample.size() < levels ? evaluator.partial_truth() : evaluator.truth(node.sample);
}

}  // namespace surely::cad
