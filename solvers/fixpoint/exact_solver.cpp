#include "solvers/fixpoint/exact_solver.hpp"

#include <algorithm>
#include <cmath>

#include "support/progress.hpp"

namespace surely {
namespace {

// The largest component worth a numerical solution at this level.
double largest_component(int level) { return 2e6 / std::pow(3.0, level); }

}  // namespace

// Marks each component as failed when it is first met; solving it later makes its variables exact all the same.
std::vector<Index> ExactSolver::unsolved_below(std::span<const Variable> variables, int level) {
  failed_at_.resize(system_.components().size(), -1);
  std::vector<Index> found;
  const auto add = [&](Variable variable) {
    const Index component = system_.component_of(variable);
    if (values.find(variable) || failed_at_[component] >= level) return;
    failed_at_[component] = static_cast<std::int8_t>(level);
    found.push_back(component);
  };

  std::ranges::for_each(variables, add);
  for (std::size_t next = 0; next < found.size(); ++next) system_.for_each_outer_input(found[next], add);
  std::ranges::sort(found);
  return found;
}

bool ExactSolver::prove(std::span<const Variable> variables, int level) {
  if (level < Effort::levels) {
    const Phase phase("exact");
    for (const Index component : unsolved_below(variables, level)) solve(component, level);
  }
  return std::ranges::all_of(variables, [&](Variable variable) { return values.find(variable) != nullptr; });
}

bool ExactSolver::prove_critical(Index component, int level) {
  if (!critical_.contains(component) && level < Effort::levels) {
    std::vector<Variable> inputs;
    system_.for_each_outer_input(component, [&](Variable input) { inputs.push_back(input); });
    if (prove(inputs, level)) solve(component, level);
  }
  return critical_.contains(component) && critical_.at(component);
}

FieldElement ExactSolver::coefficient_of(const Term& term, Index component) const {
  FieldElement product(system_.coefficients[term.coefficient].weight);
  for (const Variable factor : {term.left, term.right}) {
    if (factor != one && system_.component_of(factor) != component) product *= *values.find(factor);
  }
  return product;
}

std::optional<ExactSolution> ExactSolver::evaluate(Variable variable) const {
  ExactSolution result;
  FieldElement& sum = result.values.emplace_back();
  for (const Term& term : system_.terms(variable)) sum += coefficient_of(term, no_index);
  if (const Quotient* parts = system_.terms(variable).empty() ? system_.quotient(variable) : nullptr) {
    sum = (*values.find(parts->minuend) - *values.find(parts->subtrahend)) / *values.find(parts->divisor);
  }
  return result;
}

std::optional<ExactSolution> ExactSolver::solve_recursive(std::span<const Variable> members, int level) {
  if (static_cast<double>(members.size()) > largest_component(level)) return {};

  place_.resize(system_.size(), no_index);
  for (Index i = 0; i < members.size(); ++i) place_[members[i]] = i;
  Solved entry{patterns_.of(system_, members, place_), {}, level, {}};
  std::size_t hash = std::hash<Pattern*>{}(entry.pattern.get());
  for (const Variable member : members) {
    place_[member] = no_index;
    for (const Term& term : system_.terms(member)) {
      hash =
          hash * 1'000'003 + entry.coefficients.emplace_back(coefficient_of(term, system_.component_of(member))).hash();
    }
  }

  // An equal component is solved already, or has failed with as much effort.
  for (auto [at, end] = solved_.equal_range(hash); at != end; ++at) {
    const Solved& old = at->second;
    if (old.pattern == entry.pattern && old.coefficients == entry.coefficients && (old.solution || old.level >= level))
      return old.solution;
  }

  // What is remembered lies in the old field, so a larger one ends its use.
  auto solution = entry.solution = solve_exactly(*entry.pattern, entry.coefficients, values.field(), Effort::at(level));
  if (solution && solution->larger_field) {
    solved_.clear();
  } else {
    solved_.emplace(hash, std::move(entry));
  }
  return solution;
}

void ExactSolver::solve(Index component, int level) {
  const auto members = system_.components()[component];
  bool ready = true;
  system_.for_each_outer_input(component, [&](Variable input) { ready = ready && values.find(input); });
  if (!ready) return;

  const bool recursive = system_.is_recursive(component);
  auto solution = recursive ? solve_recursive(members, level) : evaluate(members[0]);
  const auto too_long = [&](const FieldElement& value) { return value.bits() > Effort::at(level).bits; };
  if (!solution || std::ranges::any_of(solution->values, too_long)) return;

  if (solution->larger_field) {
    if (witnesses_ && values.field()) witnesses_->push_back(witness::Extension{solution->old_generator});
    values.extend(solution->larger_field, solution->old_generator);
  }
  for (Index i = 0; i < members.size(); ++i) values.set(members[i], solution->values[i]);
  if (recursive) critical_[component] = solution->is_critical;
  if (witnesses_)
    witnesses_->push_back(witness::Solution{component, std::move(solution->values), std::move(solution->direction)});
}

}  // namespace surely
