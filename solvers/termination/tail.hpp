// Searches for a geometric bound on the tail of a time whose mean is finite. models/forms/equations/moments.hpp has the
// argument. The rate is a short decimal, a little above the least that works, where the factor would be huge.
#pragma once

#include "models/forms/equations/distribution.hpp"
#include "models/forms/equations/moments.hpp"
#include "solvers/fixpoint/solver.hpp"

namespace surely {

// Adds a stage to the system, and to `measured` the variable that the factor is read from. The goal must be positive.
std::optional<TailBound> bound_tail(System& system, const TimedPart& timed, Solver& solver, bool is_certain,
                                    std::vector<Variable>& measured);

}  // namespace surely
