// Every run of a program within a running time, as an arena.
// Runs merge where they agree on the fork, the values, the running time and the multiset of rates waited for. Such
// runs have the same future and the same law of waiting time, so a scheduler that does not see the clock gains
// nothing by telling them apart. The graph is polynomial in the bound wherever the values are polynomially many.
#pragma once

#include <vector>

#include "models/forms/decisions/arena.hpp"
#include "models/languages/ppd/moves.hpp"

namespace surely::delays {

struct GraphOptions {
  Rational running_bound;
  bool counts_waits = true;         // otherwise blocks start at once
  std::vector<Index> watched = {};  // variables to keep at choices even where they cannot matter
};

// What an inner node stands for.
struct Situation {
  Index state = 0;
  Index running_time = 0;
  Index waits = 0;
};

// Edges are not merged, so each path of the arena is one path of the program. The numbering is deterministic.
struct DecisionGraph {
  static constexpr Index max_running_time = 1'000'000'000;

  Arena arena;
  std::vector<Situation> situations;  // by node
  std::vector<State> states;
  std::vector<Waits> waits;

  const State& state(Index node) const { return states[situations[node].state]; }
};

using EndingObserver = std::function<void(const Ending&)>;  // sees each ending once, as soon as it is found

DecisionGraph decision_graph(const Program& program, const GraphOptions& options, const EndingObserver& observer = {});

}  // namespace surely::delays
