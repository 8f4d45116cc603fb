#include "solvers/delays/optimality.hpp"

#include <map>

#include "solvers/delays/policy.hpp"
#include "solvers/delays/reduction.hpp"
#include "support/progress.hpp"

namespace surely::delays {
namespace {

std::vector<Index> prefix_tree(const Arena& arena, Objective& objective, const Policy& policy, const Mass& best) {
  const auto bound_of = [&](const Mass& mass) { return weighted_sum(mass, policy.values, policy.precision); };
  const Ball to_beat = bound_of(best);
  const auto is_bounded = [&](const Frontier& frontier) {
    if (const auto sign = (bound_of(frontier.ended) + bound_of(frontier.choosing) - to_beat).sign()) return *sign >= 0;
    const Mass at_best = plus_scaled(frontier.ended, 1, flow(arena, frontier.choosing, policy.decisions));
    return objective.sign(difference(at_best, best)) >= 0;
  };
  std::vector<Index> marks;
  std::map<Mass, std::pair<Mass, Index>> splits;  // by the open runs: those that ended, and the mark
  Index next_mark = Optimality::first_reference;
  for (std::vector<Frontier> stack{Frontier::start(arena)}; !stack.empty();) {
    const Frontier frontier = std::move(stack.back());
    stack.pop_back();
    note_progress(marks.size());
    const auto like = splits.find(frontier.choosing);
    if (is_bounded(frontier)) {
      marks.push_back(Optimality::bounded);
    } else if (like != splits.end() && objective.sign(difference(frontier.ended, like->second.first)) >= 0) {
      marks.push_back(like->second.second);
    } else {
      ensure(!frontier.choosing.empty(), "no word beats the optimal one");
      marks.push_back(Optimality::split);
      splits[frontier.choosing] = {frontier.ended, next_mark++};
      for (const char letter : {'R', 'L'}) stack.push_back(frontier.after(arena, letter));
    }
  }
  return marks;
}

}  // namespace

Optimality optimality_of(const DecisionGraph& graph, const Rational& bound, const Question& question,
                         const Scheduler& scheduler) {
  const Arena& arena = graph.arena;
  Valuation valuation(arena, bound);
  const Mass mass = outcome_of(graph, scheduler);
  const Conditional value = valuation.of(mass);
  Objective objective =
      value.is_defined() ? Objective::to_improve(valuation, value, question.direction()) : Objective(valuation, 0, 1);
  const Reduction reduction = reduce(arena, bound, question.schedulers);
  const Policy policy = optimal_policy(reduction.arena, objective, Coverage::everywhere);
  Optimality result{{}, {}, policy.precision};
  for (Index node = 0; node < arena.size(); ++node) {
    if (!arena.is_choice[node]) continue;
    const bool matters = reduction.image[arena.branch(node, false)] != reduction.image[arena.branch(node, true)];
    result.policy.push_back(matters && policy.decisions[reduction.image[node]]);
  }
  if (question.schedulers == SchedulerClass::words)
    result.prefixes = prefix_tree(reduction.arena, objective, policy, mass);
  return result;
}

}  // namespace surely::delays
