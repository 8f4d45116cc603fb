// Turns a solver's log into the steps of a certificate, by dropping those that no conclusion rests on.
#pragma once

#include "proofs/certificate/certificate.hpp"

namespace surely::proofs {

struct Goals {
  std::vector<Variable> variables;  // whose values the answer gives
  bool infinite_time = false;       // which rests on the solution of some critical component
};

// Every verdict about a position stays. The precision is raised to what checking the steps needs.
Excerpt pruned(Witnesses log, const Equations& equations, const Goals& goals, Precision& precision);

}  // namespace surely::proofs
