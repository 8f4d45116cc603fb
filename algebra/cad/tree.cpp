#include "algebra/cad/tree.hpp"

#include <algorithm>

#include "support/errors.hpp"

namespace surely::cad {
namespace {

void hand_over(Tree::Node& node, Workspace& workspace) {
  node.sample.hand_over(workspace);
  if (node.stack) node.stack->hand_over(workspace);
  for (Tree::Node& child : node.children) hand_over(child, workspace);
}

}  // namespace

std::vector<const Tree::Node*> Tree::Node::path() const {
  std::vector<const Node*> result;
  for (const Node* node = this; node->parent; node = node->parent) result.push_back(node);
  std::ranges::reverse(result);
  return result;
}

int Tree::Node::dimension() const { return parent ? parent->dimension() + (position % 2 == 0) : 0; }

Tree::Tree(Basis& basis, Factors factors, std::size_t levels, const Judge& judge)
    : factors_(levels), root_{basis.origin()} {
  make_set(factors);
  for (Variable level = levels; level-- > basis.origin().size();) {
    factors_[level] = basis.at_level(factors, level);
    if (level > basis.origin().size()) factors = basis.project(factors, level);
  }
  grow(basis, root_, judge);
  list_leaves(root_);
}

void Tree::grow(const Basis& basis, Node& node, const Judge& judge) const {
  node.membership = judge(*this, node);
  if (node.membership) return;
  ensure(node.sample.size() < factors_.size(), "a cell of the last level has a membership");
  const Factors& own = factors_[node.sample.size()];
  const Stack& stack = node.stack.emplace(basis.lift(node.sample, own));
  Workspace& whole = node.sample.workspace();
  whole.spend(static_cast<double>(stack.size() * (100 + own.size())));  // for the memory
  std::vector<std::vector<Sign>> columns;
  for (std::size_t i = 0; i < own.size(); ++i) columns.push_back(stack.signs(i));
  node.children.reserve(stack.size());
  for (std::size_t position = 0; position < stack.size(); ++position) {
    Node& child = node.children.emplace_back(Node{stack.sample(position), &node, position});
    for (const auto& column : columns) child.signs.push_back(column[position]);
  }

  whole.find_first(stack.size(), [&](std::size_t position, Workspace& workspace) {
    Node& child = node.children[position];
    child.sample = std::move(child.sample).in(workspace);
    grow(basis, child, judge);
    if (&workspace != &whole) hand_over(child, whole);
    return false;
  });
}

void Tree::list_leaves(const Node& node) {
  if (node.membership) leaves_.push_back(&node);
  for (const Node& child : node.children) list_leaves(child);
}

std::optional<bool> truth_on(const Evaluator& evaluator, const Tree& tree, const Tree::Node& node, std::size_t levels) {
  Evaluator own = evaluator.in(node.sample.workspace());
  for (const Tree::Node* step : node.path()) {
    for (std::size_t i = 0; i < step->signs.size(); ++i) own.assume(tree.factors_of(*step)[i], step->signs[i]);
  }
  return node.sample.size() < levels ? own.partial_truth() : own.truth(node.sample);
}

}  // namespace surely::cad
