// Makes equations smaller and keeps their meaning: variables and positions that behave alike become one, and a variable
// that only scales another goes into the coefficients. Probabilities, times, and the marks below each move are kept.
#pragma once

#include "models/forms/equations/equations.hpp"

namespace surely {

// For a system of one stage without a chain, in which no variable is zero. The parts of each position stay distinct.
Equations merged(const Equations& equations);

}  // namespace surely
