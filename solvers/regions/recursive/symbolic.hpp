// Where a property of a recursive model holds, as a formula in its parameters, on a stratum: a part of the space in
// which the same weights are positive, so that the system keeps its components.
//
// On a strongly connected component, the least solution is the only positive y with y = f(y) at which f'(y) has
// spectral radius at most 1; the time is finite exactly if the radius is below 1 wherever steps are counted. Both are
// sign conditions on the pivots of I - f'(y). Components are solved bottom up in rational functions, with an unknown
// only where an equation resists, and those unknowns are eliminated at the end by CAD. To ask about almost-sure
// termination, the parts of each position are assumed to fill its cap, which mostly leaves no unknown at all.
#pragma once

#include "algebra/cad/decide.hpp"
#include "algebra/rational_function.hpp"
#include "models/forms/equations/equations.hpp"

namespace surely::regions {

struct Property {
  enum Kind { ast, past, threshold } kind = ast;
  Threshold bound = {};  // on the termination probability
};

struct Stratum {
  std::size_t dimension = 0;
  cad::Formula formula;                   // it holds at least on the stratum
  std::vector<RationalFunction> symbols;  // the value there of each symbol of a coefficient
};

// It has no quantifier, and means nothing outside the stratum. Throws LimitReached.
cad::Formula where_holds(const Equations& equations, const Property& property, const Stratum& stratum,
                         const cad::Settings& settings);

}  // namespace surely::regions
