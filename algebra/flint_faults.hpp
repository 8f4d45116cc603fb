// FLINT's Schönhage-Strassen product of integer polynomials can give a coefficient the wrong sign (seen in 2.9
// and 3.5). Our own products avoid it. The libraries' gcds, factors, resultants and algebraic numbers cannot be kept
// from it, so we define the one faulty routine again, and the dynamic linker binds FLINT's calls to ours.
#pragma once

#include "support/flint.hpp"

namespace surely {

// Call it before a library routine that may multiply polynomials of that degree, and whose result is not checked.
// It throws LimitReached if the fault can be reached: FLINT may have been linked so that it keeps its own routine.
void require_right_products(slong degree = WORD_MAX);

// Throws LimitReached unless a library's result has passed its check by plain routines.
void confirm_library(bool passed);

}  // namespace surely
