// Compares a sum of variables with a rational by cylindrical decomposition, after substituting away all but a few
// variables. The least solution is below (or at most) a constant exactly if some solution that is not negative is.
#pragma once

#include "solvers/fixpoint/exact_values.hpp"

namespace surely {

// The sign of the sum less the bound. Nothing if too many variables remain, or the work limit is reached.
std::optional<int> compare_by_decomposition(const System& system, const ExactValues& exact,
                                            std::span<const Variable> sum, const Rational& bound);

}  // namespace surely
