// Decides whether the expected cost is finite, and measures it. models/forms/equations/costs.hpp has the argument.
#pragma once

#include "solvers/termination/returns.hpp"

namespace surely {

// Adds a stage to the equations, and to `measured` the variable that the number is read from.
Number measure_cost(Equations& equations, Solver& solver, Returns& returns, const Demand& demand,
                    std::vector<Variable>& measured);

}  // namespace surely
