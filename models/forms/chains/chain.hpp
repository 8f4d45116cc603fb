// A recursive Markov chain: the common form of programs and pushdown automata. Only reachable nodes are present.
//
// A run shows the word of each node that it passes, and each letter takes one step of time. Every cycle of the run
// shows a letter. A chain made for a temporal property is endless: its start has no exit, and no node leaks.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "models/forms/chains/words.hpp"
#include "models/forms/equations/equations.hpp"

namespace surely {

class Source;
using Node = Index;

enum class NodeKind : std::uint8_t {
  step,  // shows any word whose frames are all closed within it, then takes an edge at random
  call,  // shows one `opens` letter or nothing, runs from its entry to an exit, and takes the edge of that exit
  exit   // shows one `closes` letter, or nothing if the frame is unwound or was opened silently
};

struct NodeInfo {
  NodeKind kind = NodeKind::step;
  bool leaks = false;  // the weights of a step sum to less than 1
  Word word = Words::empty;
  Node entry = no_index;   // of a call
  Index place = no_index;  // in the source: the choice that ends a step, the call or the return
  bool is_choice = false;  // an adversary picks one edge of this step, and each has weight 1
};

// An edge of a tree stack takes time and has marks of its own. Its chain has no words and no source.
struct Edge {
  Index via;  // of a step, a coefficient of positive weight; of a call, an exit of its entry
  Node target;
};

struct Chain {
  Coefficients coefficients;
  Words words;
  Buffer<NodeInfo> nodes;
  Rows<Edge> edges;
  Rows<Node> exits;  // those that each node can reach in its own frame, ascending
  Node start = 0;
  std::vector<Marks> marks;  // of each node, in a product with an automaton; otherwise empty

  // Only where a cost grows with a counter: what a step pays on average for each unit, and the units that a call adds.
  std::map<Node, Rational> rents, units;

  std::shared_ptr<Source> source;             // only carried along, for whoever shows a node's place
  std::function<std::string(Node)> describe;  // in the words of the source

  Index size() const { return static_cast<Index>(nodes.size()); }
  // In the chain's equations, the probability that `node` returns through `exit`.
  Variable variable(Node node, Node exit) const;
};

// Each outcome is left at its defaults. They come in the order of the start's exits.
Equations equations_of(std::shared_ptr<const Chain> chain);

// Adds a stage with the expected number of visits to each node of the start's own frame from which that frame can end.
// It gives their variables, and no_index for the other nodes. Unlike those of the exits, they run forwards: there is
// one for each node, however many ways to end are to be told apart.
std::vector<Variable> add_visits(Equations& equations);

}  // namespace surely
