// The order of the steps, and those that decide whether a group of positions returns.
#include "proofs/checker/replay.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "models/forms/chains/drift.hpp"
#include "models/forms/chains/martingale.hpp"
#include "support/progress.hpp"

namespace surely::proofs {

Replay::Replay(const Equations& equations, Precision precision)
    : equations_(equations),
      system_(equations.system),
      precision_(std::max<Precision>(precision, 64)),
      lower_(system_, false, precision_),
      upper_(system_, true, precision_),
      exact_{{one, 1}} {}

void Replay::run(StepReader& steps, std::size_t keeping) {
  const Phase phase("checking");
  lower_.follow_system();
  upper_.follow_system();
  place_.resize(system_.size(), no_index);
  const auto visit = [&](const auto& step) {
    ++checked_;
    try {
      check(step);
    } catch (const Rejected& fault) {
      throw Rejected(fmt::format("step {}: {}", checked_, fault.what()));
    }
  };
  steps.read(visit, keeping);
}

void Replay::run(const Excerpt& steps) {
  StepReader reader(steps);
  run(reader);
}

const Divergence& Replay::divergence() {
  group_of(equations_.start);
  for (const Index group : divergence_->open_groups()) divergence_->infer(group);
  return *divergence_;
}

Index Replay::group_of(Position position) {
  require(position < equations_.position_count(), "there is no such position");
  if (!divergence_) divergence_.emplace(equations_);
  return divergence_->groups().of[position];
}

// Applies the rules of the graph to the group and to the undecided ones below it. It must not be known to diverge.
Index Replay::settled_group_of(Position position) {
  std::vector<Index> open{group_of(position)};
  const Components& groups = divergence_->groups();
  const Index group = open[0];
  std::unordered_set<Index> seen{group};
  for (std::size_t i = 0; i < open.size() && divergence_->returns(position) == Verdict::undecided; ++i) {
    for (const Position member : groups.members[open[i]]) {
      for (const Move& move : equations_.moves[member]) {
        if (divergence_->returns(move.target) == Verdict::undecided && seen.insert(groups.of[move.target]).second)
          open.push_back(groups.of[move.target]);
      }
    }
  }

  std::ranges::sort(open);
  for (const Index below : open) divergence_->infer(below);
  require(divergence_->returns(position) != Verdict::no, "the position does not return almost surely");
  return group;
}

Variable Replay::cap_of(Position position) const {
  require(system_.cap(position) != no_index, "the position has no cap");
  return system_.cap(position);
}

void Replay::check(const witness::Deficit& step) {
  const Index group = group_of(step.position);
  Dyadic sum;
  for (const Variable part : system_.parts(step.position))
    arf_add(sum.get(), sum.get(), upper_[part].get(), precision_, ARF_RND_CEIL);
  require(sum < best_lower(cap_of(step.position)), "the parts may reach the cap");
  divergence_->conclude(group, false);
}

void Replay::check(const witness::Balance& step) {
  const Index group = group_of(step.position);
  FieldElement rest = known(cap_of(step.position));
  for (const Variable part : system_.parts(step.position)) rest -= known(part);
  ensure(rest.sign() >= 0, "proved parts stay within their cap");
  divergence_->conclude(group, rest.is_zero());
}

void Replay::check(const witness::Contraction& step) {
  const Index group = settled_group_of(step.position);
  require(divergence_->successors_return(group), "a later group is not proved to return");

  const auto members = divergence_->groups().members[group];
  require(step.ranks.size() == members.size(), "it needs one rank for each position of the group");
  for (std::size_t i = 0; i < members.size(); ++i) {
    require(step.ranks[i].is_finite() && step.ranks[i].sign() > 0, "a rank is not positive");
    Dyadic sum;
    for (const Move& move : equations_.moves[members[i]]) {
      if (divergence_->groups().of[move.target] != group) continue;
      const Dyadic& rank = step.ranks[std::ranges::lower_bound(members, move.target) - members.begin()];
      upper_.add_product(sum, move.coefficient, upper_[move.factor], rank);
    }
    require(sum.is_finite() && sum < step.ranks[i], "M r < r fails");
  }
  divergence_->conclude(group, true);
}

void Replay::check(const witness::Martingale& step) {
  const Index group = settled_group_of(step.position);
  require(equations_.is_node(step.position), "a martingale needs a pushdown model");
  require(equations_.chain->nodes[step.position].kind != NodeKind::exit, "an exit has no martingale");
  require(divergence_->successors_return(group), "a later group is not proved to return");

  const MartingaleConditions conditions(*equations_.chain, divergence_->groups().members[group], [&](Variable part) {
    return exact(part) ? exact(part)->rational() : std::nullopt;
  });
  require(conditions.is_martingale(step.potentials), "the potentials make no martingale");
  divergence_->conclude(group, true);
  critical_groups_.push_back(step.position);
}

void Replay::check(const witness::Counter& step) {
  const Index group = settled_group_of(step.position);
  require(equations_.is_node(step.position), "a counter needs a pushdown model");
  require(divergence_->returns(step.position) == Verdict::undecided, "the group is already decided");
  require(divergence_->successors_return(group), "a later group is not proved to return");

  const std::optional<Drift> drift = counter_drift(*equations_.chain, divergence_->groups().members[group]);
  require(drift.has_value(), "the group is not one counter");
  divergence_->conclude(group, drift != Drift::positive);
  if (drift == Drift::zero) critical_groups_.push_back(step.position);
}

void Replay::check(const witness::Remainder& step) {
  settled_group_of(step.position);
  require(divergence_->returns(step.position) == Verdict::yes, "the position is not proved to return");
  const auto parts = system_.parts(step.position);
  require(std::ranges::count(parts, step.variable) == 1, "the variable is no part of the position");

  FieldElement rest = known(cap_of(step.position));
  for (const Variable part : parts) {
    if (part != step.variable) rest -= known(part);
  }
  set(step.variable, rest);
}

}  // namespace surely::proofs
