#include "solvers/choices/optimum.hpp"

#include <algorithm>

#include "solvers/choices/policy_iteration.hpp"
#include "support/progress.hpp"

namespace surely {
namespace {

class OptimumSearch {
 public:
  OptimumSearch(const ChoiceSystem& system, const Demand& demand)
      : system_(system), demand_(demand), best_{Policy(system.size())}, infinite_(system.size()) {}

  ChoiceWitness run() {
    if (start()) return best_;
    PolicyIteration iteration(system_, best_.policy, infinite_, false);

    constexpr int rough_digits = 9, most_rounds = 5;
    constexpr std::size_t cheap_terms = 3000;  // up to here, fractions are tried unasked
    for (int round = 0, digits = demand_.digits + 4; round < most_rounds; ++round, digits *= 2) {
      const bool is_stable = iteration.run(rough_digits) && (round == 0 || iteration.run(digits + 3));
      ChoiceWitness witness{
          iteration.policy, {}, {}, system_.is_greatest ? iteration.extremes.direction : best_.direction};
      if (iteration.is_infinite()) return led_to_infinity(iteration);
      if (system_.is_greatest && system_.is_probability && iteration.extremes.variables[system_.goal])
        return with_ones(std::move(witness), iteration.extremes.variables);
      if (!is_stable) break;

      const bool needs_exact = demand_.exact || (round > 0 && demand_.threshold);
      const int levels = needs_exact ? Effort::levels : round == 0 && system_.terms.items().size() <= cheap_terms;
      for (int level = 0; level < levels; ++level) {
        if (const auto values = iteration.exact_values(level); values && is_exact(witness, *values)) return best_;
      }

      const Variables& certain = system_.is_probability ? iteration.extremes.variables : Variables(system_.size());
      witness.lower = bound(witness.policy, certain, digits, false);
      witness.upper = bound(witness.policy, certain, digits, true);
      if (!is_upper_bound(system_, witness)) witness.upper.clear();
      const std::optional<Proved> proved = proved_by(system_, witness, demand_.digits);
      if (proved) best_ = std::move(witness);
      if (proved && (is_met(*proved) || (best_.lower.empty() && proved->is_below_one))) break;
    }
    return best_;
  }

 private:
  // Sets a policy from which strict gains lead to the best. True if that already settles the goal.
  bool start() {
    if (system_.is_greatest) {
      system_.closure({true}, [&](Variable variable, const Variables& positive) {
        const auto counts = [&](const Term& term) { return positive[term.left] && positive[term.right]; };
        return system_.is_choice[variable] ? system_.leads_to(variable, positive, &best_.policy)
                                           : std::ranges::any_of(system_.terms[variable], counts);
      });
      return false;
    }

    Extremes extremes = (system_.is_probability ? certain_variables : infinite_variables)(system_, best_.policy);
    best_.direction = std::move(extremes.direction);
    if (system_.is_probability) best_ = with_ones(std::move(best_), extremes.variables);
    if (!system_.is_probability) infinite_ = extremes.variables;
    return extremes.variables[system_.goal];
  }

  // The goal is infinite because some choices lead there. The policy takes them.
  ChoiceWitness led_to_infinity(const PolicyIteration& found) const {
    Policy policy = found.policy;
    system_.closure(found.extremes.variables,
                    [&](Variable variable, const Variables& set) { return system_.leads_to(variable, set, &policy); });
    const PolicyIteration led(system_, policy, {}, false);
    return {led.policy, {}, {}, led.extremes.direction};
  }

  static ChoiceWitness with_ones(ChoiceWitness witness, const Variables& certain) {
    for (const bool is_certain : certain) witness.lower.emplace_back(is_certain);
    return witness;
  }

  bool is_exact(ChoiceWitness witness, const std::vector<FieldElement>& values) {
    witness.lower = witness.upper = values;
    for (Variable variable = 1; variable < system_.size(); ++variable) {
      if (infinite_[variable]) witness.upper[variable] = -1;
    }
    if (!proved_by(system_, witness, demand_.digits)) return false;
    best_ = std::move(witness);
    return true;
  }

  bool is_met(const Proved& proved) const {
    const Enclosure* enclosure = enclosure_of(proved.number);
    return enclosure && enclosure->has_digits(demand_.digits) &&
           (!system_.is_probability || proved.is_below_one || proved.exact) &&
           (!demand_.threshold || proved.meets(*demand_.threshold) != Verdict::undecided);
  }

  // The variables that are certain become the constant 1, in place of their equations.
  static ChoiceSystem without(const ChoiceSystem& system, const Variables& certain) {
    ChoiceSystem result{system.is_greatest, system.is_probability, system.goal, system.coefficients, {},
                        system.is_choice};
    const auto image = [&](Variable input) { return certain[input] ? one : input; };
    for (Variable variable = 0; variable < system.size(); ++variable, result.terms.close_row()) {
      if (variable != one && certain[variable] && !system.is_choice[variable]) {
        result.terms.push({});
        continue;
      }
      for (const Term& term : system.terms[variable])
        result.terms.push(system.is_choice[variable] ? term
                                                     : Term{term.coefficient, image(term.left), image(term.right)});
    }
    return result;
  }

  static ChoiceSystem scaled(const ChoiceSystem& system, const Rational& factor, const Rational& addend,
                             const std::function<bool(Variable)>& changes) {
    ChoiceSystem result{system.is_greatest, system.is_probability, system.goal, system.coefficients, {},
                        system.is_choice};
    std::vector<Index> images;
    for (Index index = 0; index < system.coefficients.size(); ++index)
      images.push_back(result.coefficients.intern({system.coefficients[index].weight * factor}));
    for (Variable variable = 0; variable < system.size(); ++variable, result.terms.close_row()) {
      for (const auto& [coefficient, left, right] : system.terms[variable])
        result.terms.push(
            {!system.is_choice[variable] && changes(variable) ? images[coefficient] : coefficient, left, right});
      if (variable != one && !system.is_choice[variable] && changes(variable) && !addend.is_zero())
        result.terms.push({result.coefficients.intern({addend})});
    }
    return result;
  }

  // Empty if none is found. An end component has no room to spare, so it keeps its weights and gets one value.
  // Values too small for a fraction get only an upper bound, by adding a floor to each equation.
  std::vector<FieldElement> bound(const Policy& policy, const Variables& certain, int digits, bool is_upper,
                                  const Rational& floor = 0) const {
    constexpr slong smallest_exponent = 1 << 15;
    const bool is_free = is_upper == system_.is_greatest;
    const ChoiceSystem plain = without(is_free ? system_ : system_.under(policy), certain);
    const std::vector<Index> ends = is_upper && is_free ? end_components(plain) : std::vector(plain.size(), no_index);
    const Precision bits = precision_for(digits) - precision_for(0);
    const ChoiceSystem perturbed =
        scaled(plain, 1 + Rational(is_upper ? 1 : -1) / Rational(2).pow(bits), floor,
               [&](Variable variable) { return !certain[variable] && ends[variable] == no_index; });
    PolicyIteration iteration(perturbed, is_free ? policy : Policy(plain.size()), infinite_, true);
    if (!iteration.run(digits + 3)) return {};

    std::vector<Rational> values(plain.size(), 1);
    for (Variable variable = 1; variable < plain.size(); ++variable) {
      const Dyadic found = iteration.bounds(variable).lower;
      if (found.sign() > 0 && arf_cmp_2exp_si(found.get(), -2 * smallest_exponent) < 0)
        return is_upper && floor.is_zero() ? bound(policy, certain, digits, true, Rational(2).pow(-smallest_exponent))
                                           : std::vector<FieldElement>();
      const auto value = found.rational();
      if (!value) return {};
      if (!certain[variable]) values[variable] = *Dyadic::below(*value, bits + 16).rational();
      if (system_.is_probability && values[variable] > 1) values[variable] = 1;
    }

    // Rounding must not show in a choice, which has no room either.
    std::map<Index, Rational> greatest;
    for (Variable variable = 1; variable < plain.size(); ++variable) {
      for (const Term& option : plain.is_choice[variable] ? plain.terms[variable] : plain.terms[one]) {
        if (!infinite_[option.left])
          values[variable] = is_upper ? std::max(values[variable], values[option.left])
                                      : std::min(values[variable], values[option.left]);
      }
      if (ends[variable] != no_index) greatest[ends[variable]] = std::max(greatest[ends[variable]], values[variable]);
    }

    std::vector<FieldElement> result;
    for (Variable variable = 0; variable < plain.size(); ++variable)
      result.emplace_back(infinite_[variable]          ? -is_upper
                          : ends[variable] == no_index ? values[variable]
                                                       : greatest[ends[variable]]);
    return result;
  }

  const ChoiceSystem& system_;
  const Demand& demand_;
  ChoiceWitness best_;
  Variables infinite_;  // under every policy
};

}  // namespace

ChoiceWitness find_optimum(const ChoiceSystem& system, const Demand& demand) {
  const Phase phase("policies");
  return OptimumSearch(system, demand).run();
}

}  // namespace surely
