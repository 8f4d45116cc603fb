// Finds the best policy of a system with choices, and the witness of its value. That is the exact solution under the
// policy, or else the solutions of the system with its weights a little smaller and a little larger: these have room
// to spare in every equation, whichever options tie.
#pragma once

#include "models/forms/choices/choice_witness.hpp"
#include "solvers/fixpoint/solver.hpp"

namespace surely {

// Works until the demand is met, and for a probability until it is 1 or below 1, or else until the limits are reached.
ChoiceWitness find_optimum(const ChoiceSystem& system, const Demand& demand);

}  // namespace surely
