#include "solvers/choices/policy_iteration.hpp"

#include <algorithm>
#include <numeric>

#include "support/progress.hpp"

namespace surely {

PolicyIteration::PolicyIteration(const ChoiceSystem& system, Policy first, Variables left_out, bool is_perturbed)
    : policy(std::move(first)), system_(system), left_out_(std::move(left_out)), is_perturbed_(is_perturbed) {
  left_out_.resize(system.size());
  evaluate();
}

void PolicyIteration::evaluate() {
  solver_.reset();
  const ChoiceSystem fixed = system_.under(policy);
  Policy only(system_.size());
  extremes = {Variables(system_.size())};
  if (!is_perturbed_ && system_.is_probability) extremes = certain_variables(fixed, only);
  if (!is_perturbed_ && !system_.is_probability && system_.is_greatest) {
    extremes = infinite_variables(fixed, only);
    if (std::ranges::count(extremes.variables, true) > 0) return;
  }

  plain_ = System();
  plain_.coefficients = system_.coefficients;
  plain_.add_variables(system_.size() - 1);
  for (Variable variable = 1; variable < system_.size(); ++variable) {
    if (extremes.variables[variable]) plain_.add_term(variable, {});
    if (extremes.variables[variable] || left_out_[variable]) continue;
    for (const Term& term : fixed.terms[variable]) plain_.add_term(variable, term);
  }
  plain_.seal();
  solver_ = std::make_unique<Solver>(plain_, nullptr);
}

bool PolicyIteration::run(int digits) {
  constexpr int most_policies = 10'000;
  for (int count = 0; count < most_policies && solver_ && refine(digits); ++count) {
    note_progress(count);
    if (!improve()) return true;
    sweep();
    evaluate();
  }
  return false;
}

bool PolicyIteration::refine(int digits) {
  for (Variable variable = 1; variable < system_.size(); ++variable) {
    while (!plain_.is_zero(variable) &&
           !(solver_->enclosures().is_bounded(variable) && bounds(variable).has_digits(digits))) {
      // A perturbed system may really be infinite.
      if (is_perturbed_ && solver_->enclosures().precision() > 4 * precision_for(digits)) return false;
      if (!solver_->tighten(digits)) return false;
    }
  }
  return true;
}

bool PolicyIteration::improve() {
  bool changed = false;
  for (Variable choice = 1; choice < system_.size(); ++choice) {
    if (!system_.is_choice[choice] || left_out_[choice]) continue;
    const auto options = system_.terms[choice];
    for (Index option = 0; option < options.size(); ++option) {
      const Enclosure present = bounds(options[policy[choice]].left), other = bounds(options[option].left);
      if (left_out_[options[option].left] ||
          (system_.is_greatest ? other.lower <= present.upper : other.upper >= present.lower))
        continue;
      policy[choice] = option;
      changed = true;
    }
  }
  return changed;
}

// Some rounds of value iteration in doubles carry a gain further than one option, and so save whole solves.
void PolicyIteration::sweep() {
  constexpr int rounds = 64;
  constexpr double clear_gain = 1e-7;
  std::vector<double> values(system_.size(), 1), weights;
  for (Variable variable = 1; variable < system_.size(); ++variable)
    values[variable] = bounds(variable).lower.approximate();
  for (Index index = 0; index < system_.coefficients.size(); ++index)
    weights.push_back(system_.coefficients[index].weight.approximate());

  for (int round = 0; round < rounds; ++round) {
    for (Variable variable = system_.size(); variable-- > 1;) {
      const auto terms = system_.terms[variable];
      if (left_out_[variable]) continue;
      if (!system_.is_choice[variable]) {
        double sum = 0;
        for (const Term& term : terms) sum += weights[term.coefficient] * values[term.left] * values[term.right];
        values[variable] = sum;
        continue;
      }
      for (Index option = 0; option < terms.size(); ++option) {
        const double present = values[terms[policy[variable]].left], other = values[terms[option].left];
        const double gain = system_.is_greatest ? other - present : present - other;
        if (!left_out_[terms[option].left] && std::isnormal(gain) && gain > clear_gain * present)
          policy[variable] = option;
      }
      values[variable] = values[terms[policy[variable]].left];
    }
  }
}

std::optional<std::vector<FieldElement>> PolicyIteration::exact_values(int level) {
  std::vector<Variable> all(system_.size());
  std::iota(all.begin(), all.end(), 0);
  if (!solver_->exact.prove(all, level)) return {};
  return mapped(all, [&](Variable variable) { return *solver_->exact.values.find(variable); });
}

}  // namespace surely
