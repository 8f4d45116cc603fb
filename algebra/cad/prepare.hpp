// Rewrites a formula into an equivalent one that is cheaper to decompose for.
#pragma once

#include <vector>

#include "algebra/cad/formula.hpp"

namespace surely::cad {

// The variables in the order of lifting, so the last is projected first. That one has the least sum of degrees,
// and ties go by Brown's heuristic: the least total degree of its terms, then the fewest terms.
std::vector<Variable> lifting_order(std::vector<Variable> variables, const std::vector<Polynomial>& polynomials);

// Solves linear equations for quantified variables, orders each block of like quantifiers, and moves every
// quantifier as far inwards as it goes.
Formula prepared(const Formula& formula);

}  // namespace surely::cad
