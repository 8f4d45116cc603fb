#include "solvers/affine/farkas.hpp"

namespace surely::affine {

OpenForm& OpenForm::add(const AffineForm& form, const AffineForm& factor) {
  constant.add(factor, form.constant);
  for (const auto& [variable, coefficient] : form.terms) coefficients[variable].add(factor, coefficient);
  return *this;
}

FunctionSearch::FunctionSearch(const Invariants& invariants, Work& work)
    : Simplex(work, 0), invariants_(invariants), function_(invariants.at.size()) {
  for (Index location = 0; location < function_.size(); ++location) {
    if (!invariants.is_reached(location)) continue;
    function_[location].constant = free_variable();

    // A variable that has only one value here would add nothing but clutter.
    Simplex region(work, invariants.dimension(), invariants.at[location]);
    for (Index variable = 0; location > 0 && variable < invariants.program->variables.size(); ++variable) {
      const AffineForm form = AffineForm::variable(variable);
      const std::optional<Rational> least = region.minimise(form);
      if (!least || region.minimise(form * -1) != -*least) function_[location].coefficients[variable] = free_variable();
    }
  }
}

void FunctionSearch::add_value(OpenForm& sum, Index location, const Rational& factor) const {
  sum.constant.add(function_[location].constant, factor);
  for (const auto& [variable, open] : function_[location].coefficients) sum.coefficients[variable].add(open, factor);
}

void FunctionSearch::add_next(OpenForm& sum, const AffineOutcome& outcome, const Rational& factor) const {
  if (!outcome.goes_on()) return;
  sum.constant.add(function_[outcome.target].constant, factor);
  for (const auto& [variable, open] : function_[outcome.target].coefficients)
    sum.add(outcome.update[variable], open * factor);
}

OpenForm FunctionSearch::fall(const AffineCase& rule) const {
  OpenForm sum = function_[rule.source];
  for (const AffineOutcome& outcome : rule.outcomes) add_next(sum, outcome, -outcome.probability);
  return sum;
}

void FunctionSearch::require_on(const Inequalities& polyhedron, OpenForm form) {
  for (const AffineForm& inequality : polyhedron) form.add(inequality, nonnegative_variable() * -1);
  for (const auto& entry : form.coefficients) require_zero(entry.second);
  require_nonnegative(form.constant);
}

void FunctionSearch::require_nonnegative_function() {
  for (Index location = 0; location < function_.size(); ++location)
    if (invariants_.is_reached(location)) require_on(invariants_.at[location], function_[location]);
}

AffineFunction FunctionSearch::solution() const {
  AffineFunction result;
  for (const OpenForm& open : function_) {
    AffineForm& form = result.emplace_back(AffineForm{value(open.constant)});
    for (const auto& [variable, coefficient] : open.coefficients)
      form.add(AffineForm::variable(variable), value(coefficient));
  }
  return result;
}

}  // namespace surely::affine
