// A deterministic automaton for an LTL formula.
//
// Deterministic automata are closed under Boolean operations at the price of a product. So the temporal operands of the
// outermost Boolean operators are determinised apart, each as it stands or negated, whichever has fewer eventualities.
#pragma once

#include "models/logic/temporal/formula.hpp"

namespace surely {

std::unique_ptr<Monitor> monitor_of(const Formula& ltl);

}  // namespace surely
