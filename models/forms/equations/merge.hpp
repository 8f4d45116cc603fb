// Makes equations smaller and keeps their meaning: variables and positions that behave alike become one, and a variable
// that only scales another goes into the coefficients. Probabilities, times, and the marks below each move are kept.
#pragma once

#include "models/forms/equations/equations.hpp"

namespace surely {

// No variable may be zero. The parts of each position stay distinct. With `keeps_chain`, the nodes and the variables of
// a chain stay as they are, so that its methods still apply; otherwise the result has no chain.
Equations merged(const Equations& equations, bool keeps_chain = false);

}  // namespace surely
