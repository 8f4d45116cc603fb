// Makes equations smaller and keeps their meaning: variables and positions that behave alike become one, and a variable
// that only scales another goes into the coefficients. Probabilities, times, and the marks below each move are kept.
// So is the cost of each variable. But a move takes in that of its factor, so the result has no `has_costs`.
#pragma once

#include "models/forms/equations/bisimulation.hpp"
#include "models/forms/equations/equations.hpp"

namespace surely {

// No variable may be zero. The parts of each position stay distinct. With `keeps_chain`, the nodes and the variables of
// a chain stay as they are, so that its methods still apply; otherwise the result has no chain.
Equations merged(const Equations& equations, bool keeps_chain = false, TimeKept kept = TimeKept::mean);

}  // namespace surely
