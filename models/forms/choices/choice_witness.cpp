#include "models/forms/choices/choice_witness.hpp"

#include <algorithm>

namespace surely {
namespace {

using Elements = std::vector<FieldElement>;

// Whether each value that the variable can take from x, by any option, passes the test.
bool all_images(const ChoiceSystem& system, Variable variable, const auto& image_of_term, const auto& test) {
  const auto terms = system.terms[variable];
  if (system.is_choice[variable])
    return std::ranges::all_of(terms, [&](const Term& term) { return test(image_of_term(term)); });
  decltype(image_of_term(terms[0])) sum;
  for (const Term& term : terms) sum += image_of_term(term);
  return test(sum);
}

auto image_in(const ChoiceSystem& system, const Elements& x) {
  return [&](const Term& term) { return x[term.left] * x[term.right] * system.weight(term); };
}

bool is_well_formed(const ChoiceSystem& system, const ChoiceWitness& witness) {
  const auto fits = [&](const Elements& x) { return x.empty() || (x.size() == system.size() && x[one] == 1); };
  if (witness.policy.size() != system.size() || !fits(witness.lower) || !fits(witness.upper)) return false;
  for (Variable variable = 0; variable < system.size(); ++variable) {
    if (witness.policy[variable] >= (system.is_choice[variable] ? system.terms[variable].size() : 1)) return false;
  }
  return witness.direction.empty() || witness.direction.size() == system.size();
}

std::optional<Variables> proved_infinite(const ChoiceSystem& low, const Variables& positive,
                                         const std::vector<Rational>& v) {
  Variables seeds(low.size());
  const auto image = [&](const Term& term) { return term.left == one ? Rational() : low.weight(term) * v[term.left]; };
  for (Variable variable = 1; variable < v.size(); ++variable) {
    seeds[variable] = v[variable].sign() > 0;
    if (v[variable].sign() < 0 || (seeds[variable] && !positive[variable]) ||
        !all_images(low, variable, image, [&](const Rational& value) { return v[variable] <= value; }))
      return {};
  }
  return low.infinite(std::move(seeds));
}

bool has_certain_ones(const ChoiceSystem& low, const Elements& lower, std::vector<Rational> v) {
  v.resize(low.size(), 1);
  const Components components = strong_components(low.graph());
  for (Variable variable = 1; variable < lower.size(); ++variable) {
    const int sign = (lower[variable] - 1).sign();
    if (sign < 0) continue;
    const auto own = [&](Variable input) { return components.of[input] == components.of[variable] ? v[input] : 0; };
    const auto image = [&](const Term& term) { return low.weight(term) * (own(term.left) + own(term.right)); };
    if (sign > 0 || v[variable].sign() <= 0 ||
        !all_images(low, variable, image, [&](const Rational& value) { return value <= v[variable]; }))
      return false;
  }
  return true;
}

bool is_lower_bound(const ChoiceSystem& low, const Variables& positive, const Variables& infinite,
                    const Elements& lower) {
  for (Variable variable = 1; variable < lower.size(); ++variable) {
    const FieldElement& bound = lower[variable];
    const auto image = [&](const Term& term) { return infinite[term.left] ? bound : image_in(low, lower)(term); };
    if (infinite[variable] || bound.is_zero()) continue;
    if (bound.sign() < 0 || !positive[variable] ||
        !all_images(low, variable, image, [&](const FieldElement& value) { return (value - bound).sign() >= 0; }))
      return false;
  }
  return true;
}

// A probability of 1 needs that of every input, however small the shortfall of one of them is.
bool is_below_one(const ChoiceSystem& high, const Elements& upper) {
  Variables seeds(high.size());
  for (Variable variable = 1; variable < high.size(); ++variable) {
    Rational sum;
    for (const Term& term : high.terms[variable]) sum += high.weight(term);
    seeds[variable] = sum < 1 || (!upper.empty() && upper[variable].sign() >= 0 && (upper[variable] - 1).sign() < 0);
  }
  return high.closure(std::move(seeds), [&](Variable variable, const Variables& set) {
    return high.is_choice[variable] ? high.leads_only_to(variable, set) : high.leads_to(variable, set);
  })[high.goal];
}

}  // namespace

bool is_upper_bound(const ChoiceSystem& system, const ChoiceWitness& witness) {
  const ChoiceSystem high = system.is_greatest ? system : system.under(witness.policy);
  const Elements& upper = witness.upper;
  Variables unbounded;
  for (const FieldElement& bound : upper) unbounded.push_back(bound.sign() < 0);

  for (Variable variable = 1; variable < upper.size(); ++variable) {
    const auto is_within = [&](const FieldElement& value) { return (value - upper[variable]).sign() <= 0; };
    if (unbounded[variable]) continue;
    if (high.leads_to(variable, unbounded) || !all_images(high, variable, image_in(high, upper), is_within))
      return false;
  }
  return true;
}

std::optional<Proved> proved_by(const ChoiceSystem& system, const ChoiceWitness& witness, int digits) {
  if (!is_well_formed(system, witness) || !is_upper_bound(system, witness)) return {};
  const ChoiceSystem fixed = system.under(witness.policy);
  const ChoiceSystem &low = system.is_greatest ? fixed : system, &high = system.is_greatest ? system : fixed;

  const Variables positive = low.positive();
  const auto infinite =
      system.is_probability ? Variables(system.size()) : proved_infinite(low, positive, witness.direction);
  if (!infinite || !is_lower_bound(low, positive, *infinite, witness.lower)) return {};
  if (system.is_probability && !has_certain_ones(low, witness.lower, witness.direction)) return {};

  if ((*infinite)[system.goal]) return Proved{Infinite{}};

  const FieldElement lower = witness.lower.empty() ? 0 : witness.lower[system.goal];
  FieldElement upper = witness.upper.empty() ? -1 : witness.upper[system.goal];
  if (system.is_probability && (upper.sign() < 0 || (upper - 1).sign() > 0)) upper = 1;
  if (upper.sign() < 0) return Proved();

  const Precision precision = 2 * precision_for(digits);
  Proved result = lower == upper ? Proved{lower.exact(digits), lower}
                                 : Proved{Enclosure{lower.ball(precision).lower(), upper.ball(precision).upper()}};
  result.is_below_one = system.is_probability && is_below_one(high, witness.upper);
  return result;
}

}  // namespace surely
