// What proves bounds on the least solution m of a system with choices, by evaluation alone. The policy gives the bound
// that one scheduler attains; the other must hold for every option. So each bound is about a system whose choices take
// the least option (below) or the greatest (above).
//
//   Above: f(u) <= u gives m <= u.
//   Below, affine: l <= f(l) gives l <= m if l is 0 wherever m is. Under the best policy, the variables with
//     0 < m < infinity have a spectral radius below 1. So v <= A v makes m infinite wherever such a v is positive.
//   Below, a probability: the same, if also l <= 1, and l < 1 wherever m < 1. Were (l - m)/(1 - m) somewhere positive,
//     convexity would make the equations affine and closed where it is greatest, with a spectral radius of 1. Where l
//     is 1, some v > 0 with f'(1) v <= v within each component shows that m is 1.
#pragma once

#include "models/forms/choices/choice_system.hpp"
#include "models/forms/equations/witness.hpp"

namespace surely {

struct ChoiceWitness {
  Policy policy;
  // Each is by variable, or empty where it has nothing to tell. An upper bound that is negative stands for infinity.
  std::vector<FieldElement> lower = {}, upper = {};
  std::vector<Rational> direction = {};
};

bool is_upper_bound(const ChoiceSystem& system, const ChoiceWitness& witness);

// The goal's value. Nothing if the witness is wrong.
std::optional<Proved> proved_by(const ChoiceSystem& system, const ChoiceWitness& witness, int digits);

}  // namespace surely
