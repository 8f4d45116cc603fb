// What is known about the runs that never return, and all that follows from it by the graph of moves alone.
//
// A group is a strongly connected set of positions. It diverges (d > 0) if one of its positions leaks, or has a cap and
// no parts, or moves to a group that diverges. If every group that it moves to returns (d = 0), it returns too when
// it has no cycle; or, in a chain, when no cycle passes from a call to its entry, since it is then a finite Markov
// chain that can be left.
#pragma once

#include "algebra/number.hpp"
#include "models/forms/equations/equations.hpp"

namespace surely {

std::shared_ptr<const Components> groups_of(const Rows<Move>& moves);

class Divergence {
 public:
  explicit Divergence(const Equations& equations);

  const Components& groups() const { return *groups_; }
  Verdict returns(Position position) const { return returns_[groups_->of[position]]; }
  const std::vector<Index>& open_groups() const { return open_; }  // those undecided by the graph, bottom up

  // Applies the rules above to one group, and gives the result.
  Verdict infer(Index group);
  bool successors_return(Index group) const;
  void conclude(Index group, bool returns) { returns_[group] = verdict_of(returns); }  // by a proof from elsewhere

  std::optional<std::vector<bool>> diverging_positions() const;  // nothing while a group is undecided

 private:
  const Equations& equations_;
  std::shared_ptr<const Components> groups_;
  Buffer<Verdict> returns_;
  std::vector<Index> open_;
};

}  // namespace surely
