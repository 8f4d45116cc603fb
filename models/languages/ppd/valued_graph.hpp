// A decision graph with its valuation. Exploring takes one thread, so the others value the endings as they are found.
#pragma once

#include "models/forms/decisions/valuation.hpp"
#include "models/languages/ppd/decision_graph.hpp"

namespace surely::delays {

struct ValuedGraph {
  using Task = std::function<void(const DecisionGraph&)>;

  // The exploring thread goes on with `meanwhile` before it helps with the endings.
  ValuedGraph(const Program& program, const GraphOptions& options, const Rational& bound, const Task& meanwhile);
  ValuedGraph(const ValuedGraph&) = delete;
  ValuedGraph& operator=(const ValuedGraph&) = delete;

  DecisionGraph graph;
  EndingValues valuation;  // of the graph's arena
};

}  // namespace surely::delays
