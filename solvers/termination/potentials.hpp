// Finds the potentials of a martingale by sparse elimination over the rationals, in polynomial time.
#pragma once

#include "models/forms/chains/martingale.hpp"

namespace surely {

std::optional<std::vector<Rational>> find_potentials(const MartingaleConditions& conditions);

}  // namespace surely
