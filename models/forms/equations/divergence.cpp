#include "models/forms/equations/divergence.hpp"

#include <algorithm>

#include "models/forms/chains/chain.hpp"
#include "support/progress.hpp"

namespace surely {

std::shared_ptr<const Components> groups_of(const Rows<Move>& moves) {
  Graph graph;
  graph.gather_in_parallel(moves.size(), moves.size(), [&](Position position, const auto& emit) {
    for (const Move& move : moves[position]) emit(position, move.target);
  });
  return std::make_shared<Components>(strong_components(graph));
}

Divergence::Divergence(const Equations& equations) : equations_(equations), groups_(equations.groups) {
  const Phase phase("components");
  if (!groups_) groups_ = groups_of(equations.moves);
  returns_.resize(groups_->members.size(), Verdict::undecided);
  for (Index group = 0; group < returns_.size(); ++group) {
    if (infer(group) == Verdict::undecided) open_.push_back(group);
  }
}

bool Divergence::successors_return(Index group) const {
  return std::ranges::all_of(groups_->members[group], [&](Position position) {
    return std::ranges::all_of(equations_.moves[position], [&](const Move& move) {
      return groups_->of[move.target] == group || returns(move.target) == Verdict::yes;
    });
  });
}

Verdict Divergence::infer(Index group) {
  if (returns_[group] != Verdict::undecided) return returns_[group];

  bool open = false;
  for (const Position position : groups_->members[group]) {
    const bool trapped = equations_.system.cap(position) != no_index && equations_.system.parts(position).empty();
    if (trapped || equations_.leaks[position]) return returns_[group] = Verdict::no;
    for (const Move& move : equations_.moves[position]) {
      if (returns(move.target) == Verdict::no) return returns_[group] = Verdict::no;
      if (groups_->of[move.target] == group) {
        open |= !equations_.is_node(position) || equations_.chain->nodes[position].entry == move.target;
      } else {
        open |= returns(move.target) == Verdict::undecided;
      }
    }
  }
  return returns_[group] = open ? Verdict::undecided : Verdict::yes;
}

std::optional<std::vector<bool>> Divergence::diverging_positions() const {
  if (std::ranges::any_of(open_, [&](Index group) { return returns_[group] == Verdict::undecided; })) return {};
  std::vector<bool> diverges(equations_.position_count());
  for (Position position = 0; position < diverges.size(); ++position)
    diverges[position] = returns(position) == Verdict::no;
  return diverges;
}

}  // namespace surely
