// A decision over the reals as a verdict, so that a test can expect a limit.
#pragma once

#include "algebra/cad/decide.hpp"
#include "support/errors.hpp"

namespace surely::cad {

inline Verdict decide(const Formula& formula, const Settings& settings = {}) {
  try {
    return verdict_of(is_satisfiable(formula, settings));
  } catch (const LimitReached&) {
    return Verdict::undecided;
  }
}

}  // namespace surely::cad
