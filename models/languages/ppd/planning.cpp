#include "models/languages/ppd/planning.hpp"

#include <algorithm>
#include <set>

#include "models/forms/equations/quantities.hpp"
#include "models/languages/ppd/abstraction.hpp"
#include "support/idioms.hpp"

namespace surely::delays {
namespace {

using Kind = Instruction::Kind;

std::optional<Unfolding> attempt(Translation& translation) try {
  return translation.run();
} catch (const AllowanceSpent&) {
  return {};
}

// The adversary's problem is open where a call has several exits.
bool is_solvable(const Unfolding& unfolding) {
  return !unfolding.has_choices || unfolding.has_one_exit_for_each_call();
}

void add_symmetry(Plan& plan, const std::vector<bool>& is_wide) {
  constexpr std::size_t most_work = 1 << 20;
  const std::size_t count = std::ranges::count(is_wide, true);
  if (count > 1 && count * count * plan.program->code.size() <= most_work && !plan.program->has(Kind::call))
    plan.symmetry.emplace(*plan.program, *plan.relevance, plan.interest, is_wide);
}

// Whether a run that returns can pay steps any number of times.
bool has_endless_values(const Equations& equations) {
  const System& system = equations.system;
  std::vector<Variable> returned;
  for (const Outcome& outcome : equations.outcomes) {
    if (!outcome.rejected) returned.push_back(outcome.variable);
  }
  const std::vector<bool> cone = cone_of(system, returned), timed = timed_components(system);

  for (Variable variable = 1; variable < system.size(); ++variable) {
    const auto pays_round = [&](const Term& term, Variable own, Variable other) {
      return system.component_of(own) == system.component_of(variable) &&
             (!system.coefficients[term.coefficient].steps.is_zero() || timed[system.component_of(other)]);
    };
    for (const Term& term : system.terms(variable)) {
      if (cone[variable] && (pays_round(term, term.left, term.right) || pays_round(term, term.right, term.left)))
        return true;
    }
  }
  return false;
}

// A posterior lists all its values if they are finitely many, and otherwise as many as are asked.
bool lists_enough(const Unfolding& unfolding) {
  if (std::ranges::none_of(unfolding.ends, &Unfolding::End::is_open)) return true;
  const Equations equations = equations_of(unfolding);
  const auto is_shown = [](const Outcome& outcome) { return outcome.is_listed && !outcome.rejected; };
  return std::ranges::count_if(equations.outcomes, is_shown) == unfolding.outcomes &&
         (!unfolding.has_mean || has_endless_values(equations));
}

// Mends a plan after each ray that proves irregular.
class Mender {
 public:
  bool mend(Plan& plan, const Irregular& fault, Index side);  // false if nothing helps

 private:
  int hopes_left_ = 4;
  std::set<Index> moved_;
};

// Where a counter's two sides end up far apart, the other side is moved up to this one, once: a counter that rises to a
// huge limit is then one that falls from far away.
bool Mender::mend(Plan& plan, const Irregular& fault, Index side) {
  constexpr slong longest_period = 100'000;
  if (fault.period != 1) {
    plan.period = (Rational(plan.period) * fault.period).numerator();
    return plan.period <= longest_period;
  }

  // No ray on this side is regular. But perhaps runs only overshoot into it.
  if (fault.delay == 0) {
    plan.thresholds[side] = plan.threshold(side) + (slong{1} << (14 - 3 * hopes_left_));
    return hopes_left_-- > 0;
  }

  // Far out, each new try is dear, and a few more states are not.
  const slong spare = fault.delay > 100 ? 8 : 0;
  const Integer threshold = plan.thresholds[side] =
      plan.threshold(side) + (Rational(fault.delay + spare) * plan.period).numerator();
  if (threshold + plan.threshold(side ^ 1) > static_cast<slong>(plan.work / 2) && moved_.insert(side / 2).second)
    plan.thresholds[side ^ 1] = 1 - threshold;
  return true;
}

std::optional<Unfolding> with_counter(Plan plan, std::vector<bool> is_wide, Index outcomes) {
  for (const auto& term : plan.accumulators.terms) is_wide[term.first] = false;
  if (plan.line.empty()) add_symmetry(plan, is_wide);
  for (Index variable = 0; variable < is_wide.size() && !plan.program->has(Kind::call); ++variable) {
    if (is_wide[variable] && (plan.line.empty() || plan.counters.empty())) plan.counters.push_back(variable);
  }
  if (plan.counters.empty() && plan.accumulators.is_constant()) return {};

  // Several variables that still grow after that much work are hardly one counter.
  constexpr std::size_t much_work = 1 << 20;
  if (plan.work > much_work && std::ranges::count(is_wide, true) > 1) return {};

  constexpr std::size_t cost_of_trying = 64;
  Mender mender;
  plan.cap = outcomes;
  for (std::size_t spent = 0; spent <= plan.work + 64 * cost_of_trying;) {
    Translation translation(plan);
    try {
      std::optional<Unfolding> found = attempt(translation);
      if (!found || !is_solvable(*found)) return {};
      found->outcomes = outcomes;
      if (lists_enough(*found)) return found;
      throw CapTooLow();
    } catch (const Irregular& fault) {
      if (!mender.mend(plan, fault, translation.side())) return {};
    } catch (const CapTooLow&) {
      plan.cap = plan.cap + plan.cap;
      spent += plan.work / 32;
    }
    spent += translation.size() + cost_of_trying;
  }
  return {};
}

// A guess at the line along which the wide variables move together, from a state that is far out.
Values line_of(const Values& far, const Program& program, const std::vector<bool>& is_wide) {
  const Index first = std::ranges::find(is_wide, true) - is_wide.begin();
  const auto change = [&](Index variable) { return Rational(far[variable] - program.initial[variable]); };
  if (change(first).is_zero()) return {};
  const Rational doubt = Rational(2).pow(-change(first).bits() / 2);

  std::vector<Rational> slopes(is_wide.size());
  Rational scale = 1;
  for (Index variable = first; variable < is_wide.size(); ++variable) {
    const Rational slope = change(variable) / change(first);
    if (is_wide[variable]) slopes[variable] = variable == first ? 1 : simplest_between(slope - doubt, slope + doubt);
    scale *= (slopes[variable] * scale).denominator();
  }
  return mapped(slopes, [&](const Rational& slope) { return (slope * scale).numerator(); });
}

std::optional<Unfolding> within_work(Plan plan, Index outcomes) {
  Translation plain(plan);
  if (std::optional<Unfolding> finite = attempt(plain)) {
    if (is_solvable(*finite)) return finite;
    plan.unfolds_calls = true;
    Translation unfolded(plan);
    return attempt(unfolded);
  }

  const std::vector<bool> is_wide = plain.wide_variables();
  if (plan.interest.at_end) {
    Plan accumulating = plan;
    accumulating.origins = plain.least_at_end();
    accumulating.accumulators = accumulators_of(*plan.program, *plan.interest.at_end, is_wide);
    if (!accumulating.accumulators.is_constant()) {
      if (auto found = with_counter(std::move(accumulating), is_wide, outcomes)) return found;
    }
  }
  if (auto found = with_counter(plan, is_wide, outcomes); found || std::ranges::count(is_wide, true) < 2) return found;

  // Then each of them breaks its records on that line.
  for (Index variable = 0; variable < is_wide.size(); ++variable) {
    if (!is_wide[variable]) continue;
    const Values line = line_of(plain.farthest(variable), *plan.program, is_wide);
    if (line.empty() || (!plan.line.empty() && line != plan.line)) return {};
    plan.line = line;
  }
  return with_counter(std::move(plan), is_wide, outcomes);
}

}  // namespace

std::optional<Unfolding> whole_unfolding(Plan plan, Index outcomes, std::size_t work, std::size_t tried) {
  constexpr std::size_t first_work = 1 << 12;
  for (plan.work = first_work; plan.work <= work; plan.work *= 4) {
    std::optional<Unfolding> found = plan.work > tried ? within_work(plan, outcomes) : std::nullopt;
    if (!found) continue;

    const auto is_call = [](const NodeInfo& node) { return node.kind == NodeKind::call; };
    found->outcomes = outcomes;
    found->argument.name = !found->argument.terms.empty()                      ? "one counter"
                           : std::ranges::any_of(found->chain->nodes, is_call) ? "recursion over finitely many values"
                                                                               : "finitely many states";
    return found;
  }
  return {};
}

Unfolding truncated_unfolding(Plan plan, Index outcomes, std::size_t reach) {
  // Which variables are wide does not depend on the reach, so neither does the abstraction.
  constexpr std::size_t probing_work = 1 << 15;
  plan.unfolds_calls = true;
  plan.work = probing_work;
  Translation probe(plan);
  attempt(probe);
  const std::vector<bool> is_wide = probe.wide_variables();

  add_symmetry(plan, is_wide);
  plan.work = Unfolder::max_work;
  plan.reach = reach;
  Translation translation(plan);
  std::optional<Unfolding> result = attempt(translation);
  if (!result) throw LimitReached("one round of a loop has too many outcomes");

  const std::optional<Expression>& query = plan.interest.at_end;
  const auto abstraction = abstraction_of(*plan.program, *plan.relevance, is_wide, query ? &*query : nullptr);
  if (abstraction) result->abstraction = abstraction->program;
  for (const auto& [node, state] : translation.rim())
    result->rim.push_back({node, abstraction ? abstraction->locate(state.instruction, state.values) : std::nullopt});

  result->argument.name = !plan.program->has(Kind::call) ? "no supermartingale was found"
                          : result->has_choices ? "against an adversary, recursion with several exits is undecidable"
                                                : "recursion over unbounded data is undecidable";
  result->outcomes = outcomes;
  return std::move(*result);
}

}  // namespace surely::delays
