// Proves a property of a recursive model on a whole box of parameters.
//
// The least solution grows with every coefficient. So it lies between those of the two systems that take each weight at
// its least and at its greatest on the box, whether or not these are distributions.
#pragma once

#include "solvers/regions/decomposition.hpp"
#include "solvers/regions/recursive/symbolic.hpp"

namespace surely::regions {

// Nothing if its denominator may vanish there.
std::optional<Interval> range_on(const RationalFunction& function, const Box& box);

// `equations` have every symbol present, and `symbols` bounds each, from 0 up. Gives nothing if nothing is proved.
std::optional<bool> holds_throughout(const Equations& equations, const Property& property,
                                     const std::vector<Interval>& symbols);

}  // namespace surely::regions
