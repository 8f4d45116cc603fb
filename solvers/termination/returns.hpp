// Decides which positions return almost surely. In order of cost: the graph; enclosures, where the spectral radius is
// not exactly 1; the drift of one counter; a martingale in rationals; exact values in a number field; cylindrical
// decomposition.
#pragma once

#include "models/forms/equations/divergence.hpp"
#include "solvers/fixpoint/solver.hpp"

namespace surely {

class Returns {
 public:
  Returns(const Equations& equations, Solver& solver, Witnesses* witnesses);

  Verdict decide(Position position);
  std::optional<std::vector<bool>> diverging_positions();  // nothing if some position stays undecided

  // Records the exact values that follow, where a position that returns has one part that is not yet exact.
  void fill_remainders();

  void search_martingales();  // also below groups that are already decided

  // A position of each group in which the expected time is proved infinite.
  const std::vector<Position>& critical() const { return critical_; }
  const Divergence& divergence() const { return divergence_; }
  Position first_undecided() const;  // of the lowest undecided group; no_index if there is none

 private:
  void decide_until(const std::function<bool()>& done);
  void sweep(int round);
  void examine(Index group, int round);
  bool try_drift(Index group);
  bool try_martingale(Index group);
  bool try_balance(Index group, int level);
  bool try_decomposition(Index group);
  Position capped_position(Index group) const;
  void fill_remainder(Position position);

  const Equations& equations_;
  Solver& solver_;
  Witnesses* witnesses_;
  Divergence divergence_;
  std::vector<Position> critical_;
  std::vector<bool> tried_martingale_;
};

}  // namespace surely
