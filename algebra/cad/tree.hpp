// The cells of a decomposition as a tree: the children of a cell are the stack above it.
#pragma once

#include <functional>
#include <vector>

#include "algebra/cad/evaluator.hpp"
#include "support/idioms.hpp"

namespace surely::cad {

enum class Membership { out, in, either };

class Tree : Pinned {
 public:
  struct Node {
    Point sample;
    const Node* parent = nullptr;
    std::size_t position = 0;                   // in the parent's stack
    std::vector<Sign> signs = {};               // of the factors of its level
    std::optional<Membership> membership = {};  // of a leaf
    std::optional<Stack> stack = {};
    std::vector<Node> children = {};

    std::vector<const Node*> path() const;  // from below the root down to this node
    int dimension() const;
  };
  // Gives a cell a membership, which ends the lifting there. At the last level it must.
  // It is called from several threads.
  using Judge = std::function<std::optional<Membership>(const Tree&, const Node&)>;
  using Sorter = std::function<Membership(const Node& leaf)>;

  // Projects the factors and lifts through that many levels, those of the origin included.
  Tree(Basis& basis, Factors factors, std::size_t levels, const Judge& judge);

  const Node& root() const { return root_; }
  const std::vector<const Node*>& leaves() const { return leaves_; }  // in lexicographic order
  const Factors& factors(Variable level) const { return factors_.at(level); }
  const Factors& factors_of(const Node& node) const { return factors(node.sample.size() - 1); }

 private:
  void grow(const Basis& basis, Node& node, const Judge& judge) const;
  void list_leaves(const Node& node);

  std::vector<Factors> factors_;
  Node root_;
  std::vector<const Node*> leaves_;
};

// The formula's truth on a cell. Below the last level it may be unknown. Its boundary must have been taken.
std::optional<bool> truth_on(const Evaluator& evaluator, const Tree& tree, const Tree::Node& node, std::size_t levels);

// A short formula without quantifiers that holds on the cells that are in and on none that are out.
// Where signs cannot tell two cells apart, derivatives join the factors, which is enough by Thom's lemma.
Formula solution_formula(Basis& basis, Factors factors, const Levels& levels, const Tree::Judge& judge);
// The same from a tree that is already lifted; nothing if the signs of its factors are not enough.
std::optional<Formula> formula_by_signs(Basis& basis, const Tree& tree, const Levels& levels,
                                        const Tree::Sorter& membership);

// Bounds on each variable in turn, such as "0 < p < 1/2 and q = 1/(2*p)". The names are by level.
Expr cylindrical_condition(const Tree::Node& cell, const Expr::Parts& names);

}  // namespace surely::cad
