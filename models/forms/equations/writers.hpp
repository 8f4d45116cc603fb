// An equation system as text, for people and for other tools. Every number is exact.
#pragma once

#include "models/forms/equations/equations.hpp"

namespace surely {

// The variables with their meanings, the time of each term, and the positions with their caps and moves.
std::string readable_text(const Equations& equations);

// SMT-LIB 2 that asserts x = f(x) and x >= 0, and defines `probability`. Every solution is at least the least one,
// so adding (< probability r) or (<= probability r) is satisfiable exactly if the true probability is that small.
std::string smtlib_text(const Equations& equations);

}  // namespace surely
