// What every recursive model is translated to: a system for the runs that return, and positions for those that do not.
//
// Position p is budget p of the system. Its parts are the weights of the ways to return from p, and its cap is the
// weight of all runs from p: `one` in a pushdown model, and the weight of the history in a tree stack. The weight d(p)
// of the runs that never return satisfies
//
//     d(p) = cap(p) - sum of parts(p)                                          where p has a cap, and
//     d(p) = sum over moves of coefficient * factor * d(target) + lost(p)      everywhere,
//
// where lost(p) is positive exactly if p leaks. Every position that a run can reach is present, also those that never
// return. Caps and the factors of moves are positive. A run that never returns and loses nothing follows the moves
// for ever; so each cycle of moves must pass a position with a cap, or no answer about it can be proved.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "models/forms/equations/system.hpp"

namespace surely {

struct Chain;
using Position = Index;

struct Move {
  Index coefficient = Coefficients::unit;
  Variable factor = one;
  Position target = 0;
};

// A way to terminate: a part of the start position, or a share of one.
struct Outcome {
  Variable variable = one;
  bool rejected = false;  // the run ended by failing an observation
  Integer value = 0;      // of the expression that a posterior asks for
  bool is_listed = true;  // otherwise it is part of the remainder, and the steps of each run add to its value
};

struct Equations {
  System system;  // sealed
  Rows<Move> moves;
  std::shared_ptr<const Components> groups;  // of the graph of moves, if the translation has already found them
  std::vector<bool> leaks;
  Position start = 0;  // its cap is `one`
  std::vector<Outcome> outcomes;
  bool has_costs = false;  // the source has a `tick`, even if no run pays for it

  // Of a pushdown model, or of the pushdown part of a tree stack; otherwise null. Its nodes are the first positions,
  // and its variables the first variables. No move leads from a node to any other kind of position.
  std::shared_ptr<const Chain> chain;
  bool is_node(Position position) const;

  // What a variable of the first stage or a position stands for, in the words of the source, for people to read.
  std::function<std::string(Variable)> describe_variable;
  std::function<std::string(Position)> describe_position;

  Index position_count() const { return moves.size(); }
};

}  // namespace surely
