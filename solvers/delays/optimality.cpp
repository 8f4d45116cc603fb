
#include <map>

#include "solvers/delays/deadline.hpp"
#include "solvers/delays/policy.hpp"
#include "support/progress.hpp"

namespace surely::delays {
namespace {

// Of the prefixes that leave the same runs open, only the best is ever split, and the others cite it. Going through
// the open runs from the top down meets all such prefixes before any of them is decided.
class PrefixTree {
 public:
  PrefixTree(const Arena& arena, Objective& objective, const Policy& policy, const Mass& best)
      : arena_(arena), objective_(objective), policy_(policy), best_(best), to_beat_(policy.least(best)) {
    add(Frontier::start(arena));
    while (!open_.empty()) {
      auto entry = open_.extract(std::prev(open_.end()));
      Rivals& rivals = entry.mapped();
      const Frontier frontier{std::move(rivals.least_ended), std::move(entry.key())};
      for (const Index prefix : rivals.prefixes) prefixes_[prefix].best_rival = rivals.best;
      prefixes_[rivals.best].left_child = static_cast<Index>(prefixes_.size());
      for (const char letter : {'L', 'R'}) add(frontier.after(arena, letter));
      note_progress(prefixes_.size());
    }
  }

  std::vector<Index> marks() const {
    std::vector<Index> preorder, reference(prefixes_.size());
    Index next_reference = Optimality::first_reference;
    for (std::vector<Index> stack{0}; !stack.empty();) {
      const Index prefix = preorder.emplace_back(stack.back()), left = prefixes_[prefix].left_child;
      stack.pop_back();
      if (left == no_index) continue;
      reference[prefix] = next_reference++;
      stack.insert(stack.end(), {left + 1, left});
    }

    std::vector<Index> result;
    for (const Index prefix : preorder) {
      const Index rival = prefixes_[prefix].best_rival;
      result.push_back(rival == no_index ? Optimality::bounded
                       : rival == prefix ? Optimality::split
                                         : reference[rival]);
    }
    return result;
  }

 private:
  struct Prefix {
    Index best_rival = no_index;  // none if it is bounded
    Index left_child = no_index;  // the right one follows it
  };
  struct Rivals {
    std::vector<Index> prefixes;
    Index best = 0;
    Mass least_ended;
  };

  bool is_bounded(const Frontier& frontier) {
    if (const auto sign = (policy_.least(frontier) - to_beat_).sign()) return *sign >= 0;
    const Mass at_best = plus_scaled(frontier.ended, 1, flow(arena_, frontier.choosing, policy_.decisions));
    return objective_.sign(difference(at_best, best_)) >= 0;
  }

  void add(Frontier frontier) {
    const auto prefix = static_cast<Index>(prefixes_.size());
    prefixes_.emplace_back();
    if (is_bounded(frontier)) return;
    ensure(!frontier.choosing.empty(), "no word beats the optimal one");
    Rivals& rivals = open_[std::move(frontier.choosing)];
    if (rivals.prefixes.empty() || objective_.sign(difference(frontier.ended, rivals.least_ended)) < 0) {
      rivals.best = prefix;
      rivals.least_ended = std::move(frontier.ended);
    }
    rivals.prefixes.push_back(prefix);
  }

  const Arena& arena_;
  Objective& objective_;
  const Policy& policy_;
  const Mass& best_;
  Ball to_beat_;
  std::vector<Prefix> prefixes_;
  std::map<Mass, Rivals, HighestNodeLast> open_;  // by the open runs
};

}  // namespace

Optimality optimality_of(const DecisionGraph& graph, EndingValues& valuation, const Reduction& reduction,
                         const Adversary& adversary, const Scheduler& scheduler) {
  const Phase phase("certificate");
  const Arena& arena = graph.arena;
  const Mass mass = outcome_of(graph, scheduler);
  const Conditional value = valuation.of(mass);
  Objective objective =
      value.is_defined() ? Objective::to_improve(valuation, value, adversary.direction()) : Objective(valuation, 0, 1);
  const Policy policy = optimal_policy(reduction.arena, objective, Coverage::everywhere);
  Optimality result{{}, {}, policy.precision};
  for (Index node = 0; node < arena.size(); ++node) {
    if (!arena.is_choice[node]) continue;
    const bool matters = reduction.image[arena.branch(node, false)] != reduction.image[arena.branch(node, true)];
    result.policy.push_back(matters && policy.decisions[reduction.image[node]]);
  }
  if (adversary.by_words()) result.prefixes = PrefixTree(reduction.arena, objective, policy, mass).marks();
  return result;
}

}  // namespace surely::delays
