// The quantities that `termination` and `posterior` ask about, as further stages of a model's system.
#pragma once

#include <map>

#include "models/forms/equations/equations.hpp"

namespace surely {

// The variables that these depend on, themselves included.
std::vector<bool> cone_of(const System& system, std::span<const Variable> variables);

// The components that take steps, or depend on one that does, and whose times are therefore positive.
std::vector<bool> timed_components(const System& system);

struct TerminationQuantities {
  Variable zero;
  Variable probability, returned, rejected;  // the first is the sum of the others

  // Each variable x that the probability depends on has a twin t, the sum over its derivations of weight times
  // steps. Differentiating gives t = f'(m) t + cost, so t is infinite exactly on and above a critical component of
  // positive cost. Elsewhere the entry is no_index.
  Buffer<Variable> time_of;
  Variable time;  // over the terminating runs
};

// The components of the times are those of their originals, so they need no search. But a certificate names components
// in the order in which a search finds them.
enum class ComponentOrder { any, searched };
TerminationQuantities add_termination_quantities(Equations& equations, ComponentOrder order = ComponentOrder::any);

struct PosteriorQuantities {
  Variable zero;
  std::map<Integer, Variable> outcomes;
  Variable returned, rejected;
  Quotient mean;  // of any sign

  // Only if some outcomes are not listed. The excess is the time of the returning runs, and is part of the mean.
  Variable remainder = no_index, excess = no_index;
  Buffer<Variable> time_of = {};
};

PosteriorQuantities add_posterior_quantities(Equations& equations);

}  // namespace surely
