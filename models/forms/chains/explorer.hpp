// Builds a chain from a language that tells what one node does. It finds which exits each entry can reach, and asks
// for the continuation of a call only at those, so only reachable nodes are generated.
#pragma once

#include "models/forms/chains/chain.hpp"
#include "support/lists.hpp"

namespace surely {

// Work is counted, never timed, so a checker that repeats a translation is stopped at the same point.
struct Allowance {
  std::size_t work = ~std::size_t{0} / 2;  // edges, and attempts to give a node an exit
  std::size_t more_per_choice = 0;         // each edge of a step adds this much
};
struct AllowanceSpent {};

// For two translations of which either can be far larger than the other. They take turns, with more and more work, so
// the whole costs a constant times the cheaper one.
template <class First, class Second>
auto first_to_finish(std::size_t work, const First& first, const Second& second) {
  for (bool is_first = true;; is_first = !is_first, work *= is_first ? 4 : 1) {
    try {
      return is_first ? first(work) : second(work);
    } catch (const AllowanceSpent&) {
      continue;
    }
  }
}

class Explorer {
 public:
  virtual ~Explorer() = default;

 protected:
  // The language numbers its nodes 0, 1, 2, ... as it first mentions them, for instance with a KeyTable.
  // Each is expanded once, in that order. A step adds its edges; a call names its entry.
  virtual NodeInfo expand(Node node, std::vector<Edge>& edges) = 0;
  virtual Node resume(Node call, Node exit) = 0;

  // Expands at least one node. A language may override it to work ahead on the nodes that are mentioned.
  virtual void advance() { expand_until(mentioned()); }
  void expand_until(Node end);
  Node expanded() const { return chain.size(); }
  Node mentioned() const { return static_cast<Node>(heads_.size()); }

  // Once. Every node up to the start counts as mentioned. Throws AllowanceSpent.
  Chain explore(Node start, Allowance allowance = {});

  // The nodes along which `node` was first reached, from the start; for errors met while expanding it.
  std::vector<Node> path_to(Node node) const;

  Chain chain;  // the language interns coefficients and words here

 private:
  struct Heads {
    Index exits = no_index, predecessors = no_index, callers = no_index;
    Node first_exit = no_index;
  };
  struct Arrow {
    Node from;
    Edge edge;
  };
  struct Reach {
    Node node, exit;
  };

  void mention(Node node, Node parent);
  void add_exit(Node node, Node exit);
  void add_edge(Node from, const Edge& edge);
  void add_return(Node call, Node exit);
  void propagate();
  void check_allowance() const;
  Chain finish();

  Allowance allowance_;
  std::size_t work_ = 0;
  Buffer<Heads> heads_;
  Buffer<Node> parents_;
  Lists lists_;
  KeyTable further_exits_;
  Buffer<Reach> unannounced_;
  Buffer<Arrow> arrows_;
  std::vector<Edge> new_edges_;
};

}  // namespace surely
