// Reads an exponential polynomial in x, such as "(exp(x) - 3*x)^2 * (x^2 - 2)" or "e^(x/3) = 2".
#pragma once

#include "algebra/exponential.hpp"
#include "models/text/source.hpp"

namespace surely {

ExpPolynomial read_exponential_polynomial(const Source& source);  // of an equation, the left side less the right

}  // namespace surely
