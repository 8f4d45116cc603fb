#include "models/logic/automata/safra.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/logic/automata/memo.hpp"

namespace surely {
namespace {

struct Placement {
  Index state, node;
};

// Nodes are in order of age, so a parent comes before its children.
struct Tree {
  std::vector<Index> parents;
  std::vector<Placement> placements;

  Index size() const { return static_cast<Index>(parents.size()); }
};

Tree decode(KeyTable::Key key) {
  Tree tree{{key.begin() + 1, key.begin() + 1 + key[0]}, {}};
  for (std::size_t i = 1 + key[0]; i < key.size(); i += 2) tree.placements.push_back({key[i], key[i + 1]});
  return tree;
}

std::vector<Index> encode(const Tree& tree) {
  std::vector<Index> key{tree.size()};
  key.insert(key.end(), tree.parents.begin(), tree.parents.end());
  for (const auto& [state, node] : tree.placements) key.insert(key.end(), {state, node});
  return key;
}

std::vector<Index> post_order_ranks(const Tree& tree) {
  std::vector<Index> sizes(tree.size(), 1), next_free(tree.size()), ranks(tree.size());
  for (Index node = tree.size(); node-- > 1;) sizes[tree.parents[node]] += sizes[node];
  for (Index node = 0; node < tree.size(); ++node) {
    if (node > 0) {
      next_free[node] = next_free[tree.parents[node]];
      next_free[tree.parents[node]] += sizes[node];
    }
    ranks[node] = next_free[node] + sizes[node] - 1;
  }
  return ranks;
}

// Each node gets a youngest child for the runs that accept now. A state reached twice stays in the older branch, and
// as deep as it can: that is the node that comes first in post-order.
Tree grow(const Tree& old, const SafraTrees::Relation& relation) {
  Tree tree{old.parents, {}};
  for (Index node = 0; node < old.size(); ++node) tree.parents.push_back(node);
  std::vector<Successor> successors;
  for (const auto& [state, node] : old.placements) {
    successors.clear();
    relation(state, successors);
    for (const Successor& next : successors)
      tree.placements.push_back({next.state, node + next.accepting * old.size()});
  }

  const std::vector<Index> ranks = post_order_ranks(tree);
  std::ranges::sort(tree.placements, {}, [&](const Placement& p) { return std::pair(p.state, ranks[p.node]); });
  const auto same_state = [](const Placement& a, const Placement& b) { return a.state == b.state; };
  tree.placements.erase(std::unique(tree.placements.begin(), tree.placements.end(), same_state), tree.placements.end());
  return tree;
}

// A node with no state below it dies. One whose states are all in its children succeeds, and absorbs them.
// Gives the priority of the oldest such event among the first `old_size` nodes.
Index prune(Tree& tree, Index old_size) {
  std::vector<bool> holds_state(tree.size());
  for (const Placement& placement : tree.placements) holds_state[placement.node] = true;
  std::vector<bool> alive = holds_state, absorbs(tree.size());
  for (Index node = tree.size(); node-- > 1;) alive[tree.parents[node]] = alive[tree.parents[node]] || alive[node];

  // The nodes that stay are renamed in their order, which keeps it that of age.
  std::vector<Index> names(tree.size()), parents;
  Index priority = no_index;
  for (Index node = 0; node < tree.size(); ++node) {
    if (node < old_size && !holds_state[node]) priority = std::min(priority, 2 * node + 1 + alive[node]);
    if (!alive[node]) continue;
    const Index parent = tree.parents[node];
    const bool absorbed = node > 0 && absorbs[parent];
    absorbs[node] = absorbed || !holds_state[node];
    names[node] = absorbed ? names[parent] : static_cast<Index>(parents.size());
    if (!absorbed) parents.push_back(names[parent]);
  }

  tree.parents = std::move(parents);
  for (Placement& placement : tree.placements) placement.node = names[placement.node];
  return priority;
}

class Determinised : public Monitor {
 public:
  explicit Determinised(std::unique_ptr<BuchiAutomaton> automaton) : automaton_(std::move(automaton)) {}

  Index initial() override { return trees_.plant(automaton_->initial()); }

  Step step(Index state, Valuation atoms) override {
    const auto [tree, priority] = steps_.get(state, 0, atoms, [&] {
      return trees_.step(state, [&](Index from, auto& result) { automaton_->successors(from, atoms, result); });
    });
    return {tree, priority == SafraTrees::idle_priority ? Marks() : Marks().set(priority)};
  }

  bool accepts(const Marks& recurring) const override { return least_mark_is_even(recurring); }

 private:
  std::unique_ptr<BuchiAutomaton> automaton_;
  SafraTrees trees_;
  Memo<SafraTrees::Step> steps_;
};

}  // namespace

Index SafraTrees::plant(std::vector<Index> states) {
  std::ranges::sort(states);
  states.erase(std::unique(states.begin(), states.end()), states.end());
  Tree tree{std::vector<Index>(states.empty() ? 0 : 1), {}};
  for (const Index state : states) tree.placements.push_back({state, 0});
  return trees_.insert(encode(tree)).index;
}

SafraTrees::Step SafraTrees::step(Index tree, const Relation& relation) {
  const Tree old = decode(trees_[tree]);
  if (old.size() == 0) return {tree, rejecting_priority};
  Tree next = grow(old, relation);
  const Index priority = prune(next, old.size());
  if (priority != no_index && priority >= idle_priority) {
    throw LimitReached(fmt::format("the determinised automaton needs more than {} priorities", idle_priority));
  }
  if (trees_.size() >= max_trees) {
    throw LimitReached(fmt::format("the determinised automaton has more than {} states", max_trees));
  }
  return {trees_.insert(encode(next)).index, std::min(priority, idle_priority)};
}

std::vector<Index> SafraTrees::states(Index tree) const {
  std::vector<Index> result;
  for (const Placement& placement : decode(trees_[tree]).placements) result.push_back(placement.state);
  return result;
}

bool least_mark_is_even(const Marks& marks) {
  for (std::size_t mark = 0; mark < marks.size(); ++mark) {
    if (marks[mark]) return mark % 2 == 0;
  }
  return false;
}

std::unique_ptr<Monitor> determinise(std::unique_ptr<BuchiAutomaton> automaton) {
  return std::make_unique<Determinised>(std::move(automaton));
}

Successor next_level(Index level, std::span<const Index> missed) {
  const auto waiting = std::ranges::lower_bound(missed, level);
  if (waiting != missed.end()) return {*waiting, false};
  return {missed.empty() ? 0 : missed.front(), true};
}

}  // namespace surely
