#include "models/forms/equations/quantities.hpp"

#include <algorithm>

#include "support/errors.hpp"
#include "support/idioms.hpp"
#include "support/progress.hpp"

namespace surely {
namespace {

// Weight times steps, for each coefficient; no_index where that is zero.
std::vector<Index> costs_of(Coefficients& coefficients) {
  std::vector<Index> costs(coefficients.size(), no_index);
  for (Index index = 0; index < costs.size(); ++index) {
    const Coefficient plain = coefficients[index];
    if (!plain.steps.is_zero() && !plain.weight.is_zero())
      costs[index] = coefficients.intern({plain.weight * plain.steps, 0, {}, plain.symbol});
  }
  return costs;
}

Buffer<Variable> add_times(System& system, Variable goal, ComponentOrder order) {
  const Index size = system.size();
  const std::vector<Index> costs = costs_of(system.coefficients);
  Buffer<Variable> time_of(size, no_index);
  Variable next = size;

  const auto number_twins = [&] {
    const std::vector<bool> needed = cone_of(system, {&goal, 1});
    for (Variable variable = 1; variable < size; ++variable) {
      if (needed[variable]) time_of[variable] = next++;
    }
  };

  std::vector<bool> timed;
  std::vector<bool> has_time(size);
  const auto find_timed = [&] {
    timed = timed_components(system);
    for (Variable variable = 1; variable < size; ++variable) has_time[variable] = timed[system.component_of(variable)];
  };
  side_by_side(size, number_twins, find_timed);

  // The product rule: a term costs its own steps, and the time of each factor.
  system.add_variables(next - size);
  const auto differentiate = [&](Variable variable, const auto& emit) {
    const Variable time = time_of[variable];
    if (time == no_index) return;
    for (const auto& [coefficient, left, right] : system.terms(variable)) {
      if (costs[coefficient] != no_index) emit(time, Term{costs[coefficient], left, right});
      if (has_time[left]) emit(time, Term{coefficient, time_of[left], right});
      if (has_time[right]) emit(time, Term{coefficient, left, time_of[right]});
    }
  };

  if (order == ComponentOrder::searched) {
    system.set_terms(size, differentiate);
    system.seal();
  } else {
    side_by_side(
        size, [&] { system.set_terms(size, differentiate); }, [&] { system.seal_twins(time_of, timed); });
  }
  return time_of;
}

}  // namespace

std::vector<bool> timed_components(const System& system) {
  std::vector<bool> timed(system.components().size());
  const auto is_timed = [&](const Term& term) {
    return !system.coefficients[term.coefficient].steps.is_zero() || timed[system.component_of(term.left)] ||
           timed[system.component_of(term.right)];
  };

  for (Index component = 0; component < timed.size(); ++component) {
    timed[component] = std::ranges::any_of(system.components()[component], [&](Variable member) {
      return std::ranges::any_of(system.terms(member), is_timed);
    });
  }
  return timed;
}

std::vector<bool> cone_of(const System& system, std::span<const Variable> variables) {
  std::vector<bool> found(system.size());
  std::vector<Variable> open;
  const auto add = [&](Variable variable) {
    if (!found[variable]) open.push_back(variable);
    found[variable] = true;
  };

  for (const Variable variable : variables) add(variable);
  while (!open.empty()) {
    const Variable variable = take_last(open);
    system.for_each_input(variable, add);
  }
  return found;
}

TerminationQuantities add_termination_quantities(Equations& equations, ComponentOrder order) {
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

  result.time_of = add_times(system, result.probability, order);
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
    if (outcome.is_listed) {
      ensure(result.outcomes.emplace(outcome.value, outcome.variable).second, "each value has one outcome");
    } else {
      if (result.remainder == no_index) result.remainder = system.add_variables();
      system.add_term(result.remainder, {Coefficients::unit, outcome.variable});
    }
    const Index size = system.coefficients.intern({Rational(outcome.value).abs()});
    system.add_term(outcome.value.sign() < 0 ? result.mean.subtrahend : result.mean.minuend, {size, outcome.variable});
  }
  system.seal();
  if (result.remainder == no_index) return result;

  result.time_of = add_times(system, result.returned, ComponentOrder::searched);
  result.excess = result.time_of[result.returned];
  const Variable minuend = system.add_variables();
  for (const Variable part : {std::exchange(result.mean.minuend, minuend), result.excess})
    system.add_term(minuend, {Coefficients::unit, part});
  system.seal();
  return result;
}

}  // namespace surely
