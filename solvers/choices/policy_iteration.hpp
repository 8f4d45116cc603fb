// Policy iteration around the one solver: a policy makes an ordinary system, and an option replaces the present one
// only where it is strictly better. It only proposes.
#pragma once

#include "solvers/choices/structure.hpp"
#include "solvers/fixpoint/solver.hpp"

namespace surely {

class PolicyIteration {
 public:
  // The variables in `left_out` are infinite, and no choice takes them. Unless the system `is_perturbed`, each policy's
  // extremes are found exactly.
  PolicyIteration(const ChoiceSystem& system, Policy first, Variables left_out, bool is_perturbed);

  Policy policy;
  Extremes extremes;  // under the policy: the variables that are 1, or those that are infinite

  // Until no option is better at that many digits. False if the values are infinite, or beyond the limits.
  bool run(int digits);
  bool is_infinite() const { return !solver_; }

  Enclosure bounds(Variable variable) { return solver_->enclosures().of(variable); }
  std::optional<std::vector<FieldElement>> exact_values(int level);

 private:
  void evaluate();
  bool refine(int digits);
  bool improve();
  void sweep();

  const ChoiceSystem& system_;
  Variables left_out_;
  bool is_perturbed_;
  System plain_;
  std::unique_ptr<Solver> solver_;
};

}  // namespace surely
