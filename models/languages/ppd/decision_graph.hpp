// Every run of a program within a running time, as an arena.
// Runs merge where they agree on the fork, the values, the running time and the multiset of rates waited for. Such
// runs have the same future and the same law of waiting time, so a scheduler that does not see the clock gains
// nothing by telling them apart. The graph is polynomial in the bound wherever the values are polynomially many.
#pragma once

#include <functional>
#include <vector>

#include "models/languages/ppd/program.hpp"

namespace surely::delays {

struct GraphOptions {
  Rational running_bound;
  bool counts_waits = true;         // otherwise blocks start at once
  std::vector<Index> watched = {};  // variables to keep at choices even where they cannot matter
};

using EndingObserver = std::function<void(const Ending&)>;  // sees each ending once, as soon as it is found

DecisionGraph decision_graph(const Program& program, const GraphOptions& options, const EndingObserver& observer = {});

// Warns of weights that sum to 1 for some values of the parameters only.
ParametricGraph parametric_graph(const Program& program, const GraphOptions& options);

}  // namespace surely::delays
