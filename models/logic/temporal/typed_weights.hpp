// The probability of a formula, as further stages of the chain's system.
//
// Let y(v) be the probability that a run from a typed vertex never returns and has that type. It satisfies the linear
// equations of the edges. On a recurrent class these fix y only up to a factor: set one vertex to 1, take the least
// solution, and scale it so that the anchors sum to the weight of their vertex in the layer below, and at last to d.
// Elsewhere y is the least solution. A node with only one type keeps the weight that it has without types.
#pragma once

#include "models/logic/temporal/endless.hpp"

namespace surely::backward {

// The equations are those of the part's chain.
Variable add_probability(const EndlessPart& part, Equations& equations, Account& account);

}  // namespace surely::backward
