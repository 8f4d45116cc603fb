#include "models/equations/quantities.hpp"

#include "support/errors.hpp"
#include "support/progress.hpp"

namespace surely {
namespace {

// Weight times steps, for each coefficient; no_index where that is zero.
std::vector<Index> costs_of(Coefficients& coefficients) {
  std::vector<Index> costs(coefficients.size(), no_index);
  for (Index index = 0; index < costs.size(); ++index) {
    const Coefficient plain = coefficients[index];
    if (!plain.steps.is_zero()) costs[index] = coefficients.intern({plain.weight * plain.steps, 0, {}, plain.symbol});
  }
  return costs;
}

std::vector<Variable> add_times(System& system, Variable goal) {
  const std::vector<bool> needed = cone_of(system, {&goal, 1});
  const std::vector<Index> costs = costs_of(system.coefficients);
  std::vector<Variable> time_of(system.size(), no_index);
  for (Variable variable = 1; variable < time_of.size(); ++variable) {
    if (needed[variable]) time_of[variable] = system.add_variables();
  }
  for (Variable variable = 1; variable < time_of.size(); ++variable) {
    if (!needed[variable]) continue;
    for (const auto& [coefficient, left, right] : system.terms(variable)) {
      if (costs[coefficient] != no_index) system.add_term(time_of[variable], {costs[coefficient], left, right});
      if (left != one) system.add_term(time_of[variable], {coefficient, time_of[left], right});
      if (right != one) system.add_term(time_of[variable], {coefficient, left, time_of[right]});
    }
  }
  system.seal();
  return time_of;
}

}  // namespace

std::vector<bool> cone_of(const System& system, std::span<const Variable> variables) {
  std::vector<bool> found(system.size());
  std::vector<Variable> open;
  const auto add = [&](Variable variable) {
    if (!found[variable]) open.push_back(variable);
    found[variable] = true;
  };
  for (const Variable variable : variables) add(variable);
  while (!open.empty()) {
    const Variable variable = open.back();
    open.pop_back();
    system.for_each_input(variable, add);
  }
  return found;
}

TerminationQuantities add_termination_quantities(Equations& equations) {
  const Phase phase("equations");
  System& system = equations.system;
  const Variable first = system.add_variables(4);
  TerminationQuantities result{first, first + 1, first + 2, first + 3, {}, no_index};
  for (const Variable part : system.parts(equations.start))
    system.add_term(result.probability, {Coefficients::unit, part});
  for (const Outcome& outcome : equations.outcomes) {
    system.add_term(outcome.rejected ? result.rejected : result.returned, {Coefficients::unit, outcome.variable});
  }
  system.seal();
  result.time_of = add_times(system, result.probability);
  result.time = result.time_of[result.probability];
  return result;
}

PosteriorQuantities add_posterior_quantities(Equations& equations) {
  System& system = equations.system;
  const Variable first = system.add_variables(5);
  PosteriorQuantities result{first, {}, first + 1, first + 2, {first + 3, first + 4, first + 1}};
  for (const Outcome& outcome : equations.outcomes) {
    system.add_term(outcome.rejected ? result.rejected : result.returned, {Coefficients::unit, outcome.variable});
    if (outcome.rejected) continue;
    ensure(result.outcomes.emplace(outcome.value, outcome.variable).second, "each value has one outcome");
    const Index size = system.coefficients.intern({Rational(outcome.value).abs()});
    system.add_term(outcome.value.sign() < 0 ? result.mean.subtrahend : result.mean.minuend, {size, outcome.variable});
  }
  system.seal();
  return result;
}

}  // namespace surely
