// An acyclic graph of choices and draws above the ways in which a run can end. It is all that the solvers see.
#pragma once

#include <compare>
#include <functional>
#include <vector>

#include "algebra/rational.hpp"
#include "support/graph.hpp"

namespace surely::delays {

// The blocks that a run has waited for: how many of each rate. The law of its waiting time depends on nothing else.
struct Wait {
  Rational rate;
  Index count = 0;
  friend auto operator<=>(const Wait&, const Wait&) = default;  // NOLINT(modernize-use-nullptr)
};
using Waits = std::vector<Wait>;  // ascending by rate

struct Ending {
  bool is_violation = false;  // an `observe` failed; otherwise the program ended
  Index running_time = 0;
  Waits waits;
  friend auto operator<=>(const Ending&, const Ending&) = default;  // NOLINT(modernize-use-nullptr)
};

// The probability of an edge: a number times some of the program's chances, those that depend on parameters.
struct Weight {
  Rational factor = 1;
  std::vector<Index> chances = {};                                  // ascending
  friend auto operator<=>(const Weight&, const Weight&) = default;  // NOLINT(modernize-use-nullptr)
};

struct Edge {
  Index target = 0;
  Index weight = 0;                                             // into Arena::weights
  friend auto operator<=>(const Edge&, const Edge&) = default;  // NOLINT(modernize-use-nullptr)
};

// Node 0 stands for every run that uses up its running time. Nodes 1 to endings.size() are the endings. Each later
// node is a choice, whose two edges are left and right, or a draw. Every edge leads to an earlier layer.
struct Arena {
  static constexpr Index late = 0;

  std::vector<Ending> endings;
  std::vector<Weight> weights{Weight{}};  // the first is 1
  Rows<Edge> edges;                       // a row for each node
  std::vector<bool> is_choice;
  std::vector<Index> layers;  // ascending; layer i holds the inner nodes from layers[i] up to layers[i + 1]
  Index start = late;

  Index size() const { return edges.size(); }
  Index first_inner() const { return static_cast<Index>(endings.size() + 1); }
  const Ending& ending(Index node) const { return endings[node - 1]; }
  Index branch(Index choice, bool right) const { return edges[choice][right].target; }
  const Rational& probability(const Edge& edge) const { return weights[edge.weight].factor; }  // without parameters

  // To build one: set the endings, add the leaves, and then add inner nodes layer by layer.
  void add_leaves();
  Index add_node(bool choice, std::span<const Edge> successors);
  void close_layer();
};

// Visits each inner node after its successors. The nodes of one layer may be visited on several threads.
void bottom_up(const Arena& arena, const std::function<void(Index node)>& visit);

// What a scheduler of the class `history` does: for each node of an arena, whether it takes the right branch.
using Decisions = std::vector<bool>;

}  // namespace surely::delays
