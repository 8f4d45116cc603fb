#include "solvers/choices/structure.hpp"

#include <algorithm>
#include <deque>

#include "models/forms/equations/elimination.hpp"
#include "support/stop.hpp"

namespace surely {
namespace {

// The least solution of v = max(1, A v), or the greatest of v = min(1, A v), where A is f'(1) among some variables. It
// is found by policy iteration, in which each variable starts by keeping to the 1.
class Direction {
 public:
  Direction(const ChoiceSystem& system, std::span<const Variable> members, bool rises, Policy& policy)
      : values(members.size(), 1),
        system_(system),
        members_(members),
        rises_(rises),
        policy_(policy),
        follows_(members.size()),
        users_(members.size()) {
    for (Index i = 0; i < members.size(); ++i) {
      for (const auto& [input, weight] : row(system.terms[members[i]]).entries) users_[input].push_back(i);
    }
  }

  std::vector<Rational> values;

  bool branches() const {
    return std::ranges::any_of(
        members_, [&](Variable member) { return !system_.is_choice[member] && image(system_.terms[member]) > 1; });
  }

  // False if it is infinite. Only a strict gain changes the policy, so its spectral radius is then above 1.
  bool solve() {
    while (improve()) {
      std::vector<LinearRow<Rational>> rows;
      for (Index i = 0; i < members_.size(); ++i)
        rows.push_back(follows_[i] ? row(chosen(i)) : LinearRow<Rational>{{}, 1});
      const Elimination<Rational> solved(std::move(rows), members_.size(), {.defers_loops = true},
                                         [](Rational& total, const Rational& a, const Rational& b) { total += a * b; });
      if (std::ranges::any_of(solved.pivots(), [](const Rational& pivot) { return pivot.sign() <= 0; })) return false;
      values = solved.solution(std::move(values));
      stop_if_told();
    }
    return true;
  }

 private:
  std::span<const Term> chosen(Index i) const {
    const auto terms = system_.terms[members_[i]];
    return system_.is_choice[members_[i]] ? terms.subspan(policy_[members_[i]], 1) : terms;
  }

  LinearRow<Rational> row(std::span<const Term> terms) const {
    LinearRow<Rational> result;
    for (const Term& term : terms) {
      for (const Variable input : {term.left, term.right}) {
        const auto found = std::ranges::lower_bound(members_, input);
        if (found != members_.end() && *found == input)
          result.entries[found - members_.begin()] += system_.weight(term);
      }
    }
    return result;
  }

  Rational image(std::span<const Term> terms) const {
    Rational sum;
    for (const auto& [input, weight] : row(terms).entries) sum += weight * values[input];
    return sum;
  }

  // A gain is handed on at once to those that still keep to the 1, or a long path would need a solve for each step.
  bool improve() {
    bool changed = false;
    std::deque<Index> open;
    for (Index i = 0; i < members_.size(); ++i) open.push_back(i);
    for (; !open.empty(); open.pop_front()) {
      const Index i = open.front();
      const auto terms = system_.terms[members_[i]];
      const bool is_choice = system_.is_choice[members_[i]];
      for (Index option = 0; option < (is_choice ? terms.size() : !follows_[i]); ++option) {
        const Rational value = image(is_choice ? terms.subspan(option, 1) : terms);
        if (rises_ ? value <= values[i] : value >= values[i]) continue;
        values[i] = value;
        policy_[members_[i]] = option;
        changed = follows_[i] = true;
        std::ranges::copy_if(users_[i], std::back_inserter(open), [&](Index user) { return !follows_[user]; });
      }
    }
    return changed;
  }

  const ChoiceSystem& system_;
  std::span<const Variable> members_;  // ascending
  bool rises_;
  Policy& policy_;
  std::vector<bool> follows_;
  std::vector<std::vector<Index>> users_;
};

Rational weight_of_row(const ChoiceSystem& system, Variable variable) {
  Rational sum;
  for (const Term& term : system.terms[variable]) sum += system.weight(term);
  return sum;
}

}  // namespace

Extremes certain_variables(const ChoiceSystem& system, Policy& policy) {
  Variables falls_short = system.positive(&policy);
  falls_short.flip();
  falls_short = system.closure(std::move(falls_short), [&](Variable variable, const Variables& set) {
    return weight_of_row(system, variable) < 1 || system.leads_to(variable, set, &policy);
  });

  Extremes result{{}, {}};
  const Components components = strong_components(system.graph());
  for (Index component = 0; component < components.members.size(); ++component) {
    const auto members = components.members[component];
    bool fails = std::ranges::any_of(
        members, [&](Variable member) { return falls_short[member] || system.leads_to(member, falls_short); });
    if (!fails && members.size() + system.terms[members[0]].size() > 1) {
      if (Direction direction(system, members, true, policy); direction.branches() && !(fails = !direction.solve())) {
        result.direction.resize(system.size(), 1);
        for (Index i = 0; i < members.size(); ++i) result.direction[members[i]] = direction.values[i];
      }
    }
    for (const Variable member : members) falls_short[member] = fails;
  }
  result.variables = std::move(falls_short);
  result.variables.flip();
  return result;
}

Extremes infinite_variables(const ChoiceSystem& system, Policy& policy) {
  Extremes result{system.infinite({}, &policy)};
  const Variables positive = system.positive();
  std::vector<Variable> members;
  for (Variable variable = 1; variable < system.size(); ++variable) {
    if (positive[variable]) members.push_back(variable);
  }

  Direction direction(system, members, false, policy);
  if (!direction.branches()) return result;
  ensure(direction.solve(), "a policy that only loses weight has a spectral radius below 1");
  result.direction.resize(system.size());
  for (Index i = 0; i < members.size(); ++i) {
    result.direction[members[i]] = direction.values[i];
    if (direction.values[i].sign() > 0) result.variables[members[i]] = true;
  }
  return result;
}

std::vector<Index> end_components(const ChoiceSystem& system) {
  std::vector<Index> result(system.size(), no_index);
  for (Variable variable = 1; variable < system.size(); ++variable) {
    const auto is_move = [](const Term& term) { return (term.left == one) != (term.right == one); };
    if (system.is_choice[variable] ||
        (weight_of_row(system, variable) == 1 && std::ranges::all_of(system.terms[variable], is_move)))
      result[variable] = 0;
  }

  const Graph inputs = system.graph();
  for (;;) {
    Graph inner;
    for (Variable variable = 0; variable < system.size(); ++variable, inner.close_row()) {
      for (const Variable input : result[variable] == no_index ? inputs[one] : inputs[variable]) inner.push(input);
    }
    const Components components = strong_components(inner);

    const Variables leaves = system.closure({}, [&](Variable variable, const Variables& gone) {
      const auto stays = [&](Variable input) {
        return !gone[input] && components.of[input] == components.of[variable];
      };
      return result[variable] == no_index ||
             !(system.is_choice[variable] ? std::ranges::any_of(inputs[variable], stays)
                                          : std::ranges::all_of(inputs[variable], stays));
    });
    bool changed = false;
    for (Variable variable = 1; variable < system.size(); ++variable) {
      changed |= leaves[variable] && result[variable] != no_index;
      result[variable] = leaves[variable] ? no_index : components.of[variable];
    }
    if (!changed) return result;
  }
}

}  // namespace surely
