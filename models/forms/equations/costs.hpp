// The expected cost of all runs, the endless ones too, as a further stage of the equations of a chain.
//
// The cost c(p) of the runs from p, until they return or for ever, is the least solution of c = M c + paid, where M is
// the matrix of the moves. On a group of positions its spectral radius is at most 1. So a positive cost is infinite
// exactly on and above a group of radius 1, and that is a group which
//
//   - diverges though it loses nothing and every later group returns, for then d = M d with d > 0; or
//   - has a martingale or no drift; or
//   - has a part in a critical component: its vector v = f'(m) v, summed over the exits of each node, gives V <= M V.
#pragma once

#include "models/forms/equations/divergence.hpp"

namespace surely {

class Costs {
 public:
  explicit Costs(Equations& equations);  // adds a variable for each position, in their order

  Variable of(Position position) const { return first_ + position; }
  Variable total() const { return of(equations_.start); }
  bool counts(Position position) const { return position < counts_.size() && counts_[position]; }
  Position position_of(Index component) const;  // one that has a part in it, or no_index

  // Whether these facts prove the total infinite.
  bool is_infinite(const Divergence& divergence, std::span<const Position> critical_groups,
                   std::span<const Index> critical_components) const;

 private:
  const Equations& equations_;
  Variable first_;
  std::vector<bool> counts_;  // the start reaches the position, and its cost is positive
};

}  // namespace surely
