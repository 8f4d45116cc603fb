// Proves exact values on demand, bottom up through what a variable depends on. Equal components are solved once.
#pragma once

#include <unordered_map>

#include "solvers/fixpoint/exact_component.hpp"
#include "solvers/fixpoint/exact_values.hpp"

namespace surely {

class ExactSolver {
 public:
  ExactSolver(const System& system, Witnesses* witnesses) : system_(system), witnesses_(witnesses) {}

  ExactValues values;

  // Tries, at a level of Effort, and tells whether all these variables are now exact.
  bool prove(std::span<const Variable> variables, int level);

  // Whether the spectral radius of a non-linear component is proved to be exactly 1.
  bool prove_critical(Index component, int level);

 private:
  struct Solved {
    std::shared_ptr<Pattern> pattern;
    std::vector<FieldElement> coefficients;
    int level;
    std::optional<ExactSolution> solution;
  };

  std::vector<Index> unsolved_below(std::span<const Variable> variables, int level);
  void solve(Index component, int level);
  std::optional<ExactSolution> evaluate(Variable variable) const;
  std::optional<ExactSolution> solve_recursive(std::span<const Variable> members, int level);
  FieldElement coefficient_of(const Term& term, Index component) const;

  const System& system_;
  Witnesses* witnesses_;
  std::vector<std::int8_t> failed_at_;  // of each component, the highest level tried in vain
  std::unordered_map<Index, bool> critical_;
  std::unordered_multimap<std::size_t, Solved> solved_;
  std::vector<Index> place_;
  Patterns patterns_;
};

}  // namespace surely
