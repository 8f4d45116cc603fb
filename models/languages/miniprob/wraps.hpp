// Warns of the values that wrapped in the evaluations so far, from the marks that those left on the expressions.
#pragma once

#include "models/languages/miniprob/liveness.hpp"

namespace surely::miniprob {

// Within one expression. Both functions take the marks away.
void warn_of_wraps(const Source& source, const Expressions& pool, Index expression);

// In a whole program. A translation forgets the variables that do not matter, and computes nonsense from them; given
// its liveness, that is left out. Nothing that wraps there can change the answer.
void warn_of_wraps(const Program& program, const Liveness* liveness);

}  // namespace surely::miniprob
