// The probability that an ending's waits fit into the time that its running time leaves.
// A sum of exponential waits has the Laplace transform prod (r / (s + r))^m. Partial fractions turn its distribution
// function into 1 + sum P_r(t) e^(-r t), exactly, whether the rates are equal, distinct or nearly equal.
#pragma once

#include "algebra/exponential.hpp"
#include "models/forms/decisions/arena.hpp"

namespace surely::delays {

bool can_be_in_time(const Ending& ending, const Rational& bound);  // with positive probability

ExpConstant in_time(const Ending& ending, const Rational& bound);

// As a function of the bound, which is valid from the ending's running time on.
ExpPolynomial in_time(const Ending& ending);

}  // namespace surely::delays
