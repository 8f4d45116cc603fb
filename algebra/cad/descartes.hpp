// Real root isolation for a polynomial with ball coefficients, by Descartes' rule of signs in the Bernstein basis.
// The sign changes of the coefficients bound the roots of an interval, with multiplicity and up to an even number.
#pragma once

#include <vector>

#include "algebra/bracket.hpp"
#include "algebra/cad/workspace.hpp"

namespace surely::cad {

// A bracket for each real root, which is then simple. Nothing if the balls are too wide, if the first or the last
// coefficient may be zero, or if roots agree to `separation` bits, as a multiple root does.
std::optional<std::vector<Bracket>> isolate(const BallPolynomial& polynomial, Precision precision, slong separation,
                                            Workspace& workspace);

}  // namespace surely::cad
