// An arena, and what each of its nodes stands for in the model, so that a scheduler can be told in the model's terms.
#pragma once

#include "algebra/polynomial.hpp"
#include "models/forms/decisions/arena.hpp"
#include "models/forms/parameter_range.hpp"

namespace surely::delays {

using Values = std::vector<Integer>;  // of the variables

// A fork and the values before it. Variables that cannot matter any more are 0.
struct State {
  Index instruction = 0;
  Values values;
  friend bool operator==(const State&, const State&) = default;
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
  std::function<bool(Index instruction, Index variable)> matters = {};  // whether it can still influence a run there

  const State& state(Index node) const { return states[situations[node].state]; }
};

// The graph of a model with parameters. In polynomials, parameter i is the variable i.
struct ParametricGraph {
  DecisionGraph graph;
  std::vector<ParameterRange> parameters;
  std::vector<Polynomial> chances;    // what the weights of the arena are made of
  std::vector<Polynomial> vanishing;  // the weights of each draw sum to 1 exactly where these are 0
};

}  // namespace surely::delays
