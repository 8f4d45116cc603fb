// Guesses at the exact value in a ball, by continued fractions and lattice reduction. A guess is never a proof.
// Any n numbers known to A bits have a relation with coefficients of A/n bits, so only one that is clearly
// smaller than that is offered. Every guess lies in the ball.
#pragma once

#include "algebra/number_field.hpp"

namespace surely {

std::optional<Rational> guess_rational(const Ball& x);
std::optional<RealAlgebraic> guess_algebraic(const Ball& x, int max_degree);
std::optional<FieldElement> guess_in_field(const Ball& x, const Field& field);

}  // namespace surely
