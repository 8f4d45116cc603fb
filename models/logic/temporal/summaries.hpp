// The frames that return, with their types. A fact says that a run from a node can leave through an exit that has a
// given type, and then has a certain type at the node. Facts are found backwards from the exits, and only for the
// types after an exit that some caller asks about, and at the nodes that its entry reaches. Their weights are again a
// monotone polynomial system.
#pragma once

#include "models/logic/temporal/types.hpp"
#include "support/lists.hpp"

namespace surely::backward {

// The edges of a chain, by their targets.
struct Predecessors {
  explicit Predecessors(const Chain& chain);

  Rows<Edge> edges;  // `target` is the node that the edge leaves
  Graph callers;     // of each entry

  // Of each exit, how many nodes reach it; and of each variable of the chain, the rank of its node among those.
  std::vector<Index> sources, ranks;
};

using Fact = Index;

// One way in which a fact, or a typed position that never returns, comes about.
struct Derivation {
  Index result;
  Index coefficient = Coefficients::unit;  // of the chain
  Index next = no_index;                   // of the same kind as the result; none at an exit
  Fact callee = no_index;                  // for a call that returns
};

class Summaries {
 public:
  // Unless all derivations are kept, only the first of each fact is.
  Summaries(const Chain& chain, const Predecessors& predecessors, Types& types, bool keep_all, Version version);

  // Calls visit(fact, type of the call) for each way in which the call returns through the exit.
  void for_each_return(Node call, Node exit, Context context, Type next, const std::function<void(Fact, Type)>& visit);

  Index size() const { return facts_.size(); }
  Node node(Fact fact) const { return facts_[fact][0]; }
  Index ending(Fact fact) const { return facts_[fact][1]; }  // numbers the exit, its type and the context
  Type type(Fact fact) const { return facts_[fact][2]; }
  Node exit(Fact fact) const { return endings_[ending(fact)][0]; }
  Type exit_type(Fact fact) const { return endings_[ending(fact)][2]; }
  Context context(Fact fact) const { return endings_[ending(fact)][1]; }
  bool has_rival(Fact fact) const;  // at an entry: the same ending can give another type
  const Derivation& first_derivation(Fact fact) const { return first_[fact]; }
  Rows<Derivation> derivations() const;

 private:
  // Of a node and an ending: its facts so far, and at an entry the calls that wait for them.
  struct Meeting {
    Index results = no_index, waiting = no_index;
    bool is_wanted = false;
  };
  struct Waiter {
    Node call;
    Fact next;
  };

  std::size_t demand(Node entry, Node exit, Context context, Type type);  // gives their meeting
  std::size_t meeting(Node node, Index ending) const;
  void want(Node from, Index wanted);
  void step_back(Node from, Index via, Fact fact);
  void saturate();
  std::optional<Type> call_type(Node call, Context context, Fact callee, Type next);
  void add(Node node, Index ending, Type type, Derivation derivation);
  void combine(Waiter waiter, Fact callee);
  void extend(Fact fact);

  const Chain& chain_;
  const Predecessors& predecessors_;
  Types& types_;
  bool keep_all_;
  // An ending has facts at every node that reaches its exit. With few types, that is cheaper than asking who wants
  // them.
  bool wants_all_;
  Context mask_;
  KeyTable endings_, facts_;
  Fact extended_ = 0;
  std::vector<Derivation> first_, further_;
  std::vector<Meeting> meetings_;                  // for each ending, one for each node that reaches its exit
  std::vector<std::size_t> first_meetings_;        // of each ending
  std::vector<std::pair<Node, Index>> requested_;  // nodes that are to be wanted for an ending
  std::vector<Waiter> waiters_;
  Lists lists_;
};

}  // namespace surely::backward
