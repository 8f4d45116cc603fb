// Determinises Buchi automata on demand, by Safra trees whose nodes are named by age (Piterman, 2007), with acceptance
// on transitions. A run of trees is accepted if the least priority that it sees infinitely often is even.
#pragma once

#include <functional>
#include <memory>

#include "models/logic/model.hpp"

namespace surely {

struct Successor {
  Index state;
  bool accepting;
};

class SafraTrees {
 public:
  static constexpr Index max_trees = 5'000'000;
  static constexpr Index rejecting_priority = 1;  // of every step, once no run is left
  static constexpr Index idle_priority = 255;     // of a step in which no node dies or succeeds

  // Appends the successors of a state under one letter, or under a whole stretch of letters.
  using Relation = std::function<void(Index state, std::vector<Successor>& successors)>;
  struct Step {
    Index tree, priority;
  };

  Index plant(std::vector<Index> states);
  Step step(Index tree, const Relation& relation);
  std::vector<Index> states(Index tree) const;  // ascending

 private:
  KeyTable trees_;  // the number of nodes, the parent of each, then each state with the deepest node that holds it
};

// Marks stand for priorities.
bool least_mark_is_even(const Marks& marks);

// A nondeterministic Buchi automaton whose states may be made on demand.
class BuchiAutomaton {
 public:
  virtual ~BuchiAutomaton() = default;
  virtual std::vector<Index> initial() = 0;
  virtual void successors(Index state, Valuation atoms, std::vector<Successor>& result) = 0;  // appends
};

// Each step has at most one mark, its priority.
std::unique_ptr<Monitor> determinise(std::unique_ptr<BuchiAutomaton> automaton);

// Makes one acceptance set of many. A run waits for each set in turn, and `level` is the one that it waits for.
// Given the ascending sets that a transition misses, this gives the next level and whether a round is complete.
Successor next_level(Index level, std::span<const Index> missed);

}  // namespace surely
