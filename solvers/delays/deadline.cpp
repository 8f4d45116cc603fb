#include "solvers/delays/deadline.hpp"

#include <algorithm>

#include "solvers/delays/policy.hpp"
#include "solvers/delays/words.hpp"
#include "support/progress.hpp"

namespace surely::delays {
namespace {

struct Candidate {
  Word word;
  Decisions decisions;
  Mass mass;
  Conditional value;
};

Candidate least(const Arena& arena, Objective objective, const EndingValues& valuation, Adversary::Class schedulers) {
  Candidate result;
  if (schedulers == Adversary::Class::words) {
    WordOutcome outcome = optimal_word(arena, objective);
    result.word = std::move(outcome.word);
    result.mass = std::move(outcome.mass);
  } else {
    result.decisions = optimal_policy(arena, objective, Coverage::from_start).decisions;
  }

  const Phase phase("closed form");
  if (schedulers == Adversary::Class::history) result.mass = flow(arena, unit_mass(arena.start), result.decisions);
  result.value = valuation.of(result.mass);
  return result;
}

}  // namespace

Optimum optimum(const DecisionGraph& graph, EndingValues& valuation, const Reduction& reduction,
                const Adversary& adversary) {
  const auto solve = [&](Objective objective) {
    return least(reduction.arena, std::move(objective), valuation, adversary.schedulers);
  };
  Candidate best = solve({valuation, adversary.direction(), 0});
  if (!best.value.is_defined()) best = solve({valuation, 0, 1});

  // Dinkelbach's iteration: each round minimises against the best ratio so far.
  const bool observes = std::ranges::any_of(graph.arena.endings, &Ending::is_violation);
  while (observes && best.value.is_defined()) {
    Candidate next = solve(Objective::to_improve(valuation, best.value, adversary.direction()));
    if (!next.value.is_defined() || next.value.compare(best.value) * adversary.direction() >= 0) break;
    best = std::move(next);
  }
  const Phase phase("scheduler");
  if (adversary.by_words()) return {std::move(best.value), fully_acted(graph.arena, best.word)};
  return {std::move(best.value), rules_of(graph, reduction, best.decisions)};
}

}  // namespace surely::delays
