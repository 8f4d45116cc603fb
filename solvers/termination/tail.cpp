#include "solvers/termination/tail.hpp"

#include <cmath>
#include <map>

#include "support/progress.hpp"

namespace surely {
namespace {

constexpr slong rates_per_decade = 32, last_rate = rates_per_decade << 12;

// The distance from 1 has two digits, and falls by 7% from one number to the next.
Rational numbered_rate(slong number) {
  const double share = static_cast<double>(number % rates_per_decade) / rates_per_decade;
  return Rational(1) -
         Rational(std::lround(100 * std::pow(0.1, share))) / Rational(10).pow(2 + number / rates_per_decade);
}

// With three digits, and with room for a checker's rounding.
std::optional<Rational> short_factor(const Dyadic& weight, const Dyadic& probability) {
  if (!weight.is_finite() || probability.sign() <= 0) return {};
  const auto ratio = computed<Dyadic>(arf_div, weight.get(), probability.get(), 64, ARF_RND_CEIL).rational();
  if (!ratio) return {};
  Rational unit(1, 100);
  while (*ratio >= unit * 1000) unit *= 10;
  return unit * (*ratio * Rational(1'000'001, 1'000'000) / unit).ceil();
}

// Solves the tilted equations alone, with bounds in place of the variables that take no time.
bool works(const System& system, const TimedPart& timed, Solver& solver, const Dyadic& probability, slong number) {
  constexpr slong largest_factor = 1'000'000'000'000'000'000;
  System trial;
  std::map<Variable, Variable> constants{{one, one}};
  bool is_bounded = true;
  const Variable goal = add_tilted(system, timed, numbered_rate(number), trial, [&](Variable untimed) {
    return memoised(constants, untimed, [&] {
      const FieldElement* exact = solver.exact.values.find(untimed);
      const auto bound =
          exact && exact->is_rational() ? exact->rational() : solver.enclosures().of(untimed).upper.rational();
      is_bounded = is_bounded && bound;
      const Variable constant = trial.add_variables();
      trial.add_term(constant, {trial.coefficients.intern({bound.value_or(1)})});
      return constant;
    });
  });
  if (goal == no_index || !is_bounded) return false;

  const ExactValues none;
  FactorCache cache(trial);
  const Precision precision = std::max(solver.enclosures().precision(), 30 + 7 * number / rates_per_decade);
  const auto bounds = Enclosures::make(trial, none, precision, nullptr, cache);
  bounds->update();
  const Dyadic upper = bounds->of(goal).upper;
  return upper.is_finite() &&
         computed<Dyadic>(arf_div, upper.get(), probability.get(), 64, ARF_RND_CEIL) <= Rational(largest_factor);
}

}  // namespace

std::optional<TailBound> bound_tail(System& system, const TimedPart& timed, Solver& solver, bool is_certain,
                                    std::vector<Variable>& measured) {
  const Phase phase("tail");
  const Dyadic probability = is_certain ? Dyadic::from(1) : solver.enclosures().of(timed.goal()).lower;
  if (probability.sign() <= 0) return {};

  slong fails = 0, holds = rates_per_decade;
  while (!works(system, timed, solver, probability, holds)) {
    fails = std::exchange(holds, 2 * holds);
    if (holds > last_rate) return {};
  }
  while (holds - fails > 1) {
    const slong middle = (fails + holds) / 2;
    (works(system, timed, solver, probability, middle) ? holds : fails) = middle;
  }

  const Rational rate = numbered_rate(holds + 1);
  const Variable tilted = add_tilted(system, timed, rate, system);
  if (tilted == no_index) return {};
  while (!solver.enclosures().is_bounded(tilted) && solver.tighten()) continue;
  const std::optional<Rational> factor = short_factor(solver.enclosures().of(tilted).upper, probability);
  if (!factor) return {};
  measured.push_back(tilted);
  return TailBound{*factor, rate};
}

}  // namespace surely
