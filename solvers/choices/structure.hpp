// Which variables of a system with choices are exactly 1, or infinite. These questions are about spectral radii, so
// they are settled in rationals, and only where a call makes the graph alone too little. Choices take the least option.
#pragma once

#include "models/forms/choices/choice_system.hpp"

namespace surely {

struct Extremes {
  Variables variables;
  std::vector<Rational> direction = {};  // as a ChoiceWitness needs it
};

// The policy is set so that other variables tend to be below 1, or are finite.
Extremes certain_variables(const ChoiceSystem& system, Policy& policy);
Extremes infinite_variables(const ChoiceSystem& system, Policy& policy);

// The end components, in which some policy keeps all the weight for ever: the number of its own for each variable, or
// no_index.
std::vector<Index> end_components(const ChoiceSystem& system);

}  // namespace surely
