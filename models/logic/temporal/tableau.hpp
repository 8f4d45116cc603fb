// The Buchi automaton of an LTL formula, made on demand for the valuations that occur.
//
// A state is a set of formulas that must hold from here on. A transition that puts off an until misses that until's
// acceptance set (Couvreur, 1999). Of two transitions, one that asks for less and misses less makes the other needless.
#pragma once

#include "models/logic/automata/safra.hpp"
#include "models/logic/temporal/formula.hpp"

namespace surely {

struct Tableau {
  std::unique_ptr<BuchiAutomaton> automaton;
  std::size_t acceptance_sets = 0;  // before they are made one; with none, determinising it is the subset construction
};

// For one part of the formula, or for its negation.
Tableau tableau(std::shared_ptr<const Formula> ltl, Index part, bool negated);

}  // namespace surely
