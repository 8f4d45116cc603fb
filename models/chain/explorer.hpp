// Builds a chain from a language that tells what one node does. It finds which exits each entry can reach, and asks
// for the continuation of a call only at those, so only reachable nodes are generated.
#pragma once

#include "models/chain/chain.hpp"
#include "support/lists.hpp"

namespace surely {

class Explorer {
 public:
  virtual ~Explorer() = default;

 protected:
  // The language numbers its nodes 0, 1, 2, ... as it first mentions them, for instance with a KeyTable.
  // Each is expanded once, in that order. A step adds its edges; a call names its entry.
  virtual NodeInfo expand(Node node, std::vector<Edge>& edges) = 0;
  virtual Node resume(Node call, Node exit) = 0;

  Chain explore(Node start);  // once

  // The nodes along which `node` was first reached, from the start; for errors met while expanding it.
  std::vector<Node> path_to(Node node) const;

  Chain chain;  // the language interns coefficients and words here

 private:
  struct Heads {
    Index exits = no_index, predecessors = no_index, callers = no_index;
  };
  struct Reach {
    Node node, exit;
  };

  void mention(Node node, Node parent);
  void add_exit(Node node, Node exit);
  void add_edge(Node from, const Edge& edge);
  void add_return(Node call, Node exit);
  void propagate();
  Chain finish();

  std::vector<Heads> heads_;
  std::vector<Node> parents_, first_exit_;
  Lists lists_;
  KeyTable further_exits_;
  std::vector<Reach> unannounced_;
  std::vector<std::pair<Node, Edge>> edges_;
};

}  // namespace surely
