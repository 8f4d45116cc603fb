#include "models/forms/choices/choice_system.hpp"

#include <algorithm>
#include <deque>

namespace surely {
namespace {

// `add_edge` gives the terms of one edge, and `add_rest` those of a node besides. The options come after the nodes.
ChoiceSystem system_of(const Chain& chain, ChoiceSystem system, const auto& add_edge, const auto& add_rest) {
  std::vector<Edge> options;
  system.goal = 1 + chain.start;
  system.terms.close_row();
  system.is_choice.push_back(false);
  for (Node node = 0; node < chain.size(); ++node, system.terms.close_row()) {
    const NodeInfo& info = chain.nodes[node];
    system.is_choice.push_back(info.is_choice);
    add_rest(system, node);
    if (info.kind != NodeKind::step) continue;
    for (const Edge& edge : chain.edges[node]) {
      if (info.is_choice) options.push_back(edge);
      info.is_choice ? system.terms.push({Coefficients::unit, chain.size() + static_cast<Index>(options.size())})
                     : add_edge(system, edge);
    }
  }

  for (const Edge& edge : options) {
    add_edge(system, edge);
    system.terms.close_row();
  }
  system.is_choice.resize(system.size());
  return system;
}

void add_term(ChoiceSystem& system, const Rational& weight, Variable variable) {
  if (!weight.is_zero()) system.terms.push({system.coefficients.intern({weight}), variable});
}

}  // namespace

ChoiceSystem termination_system(const Chain& chain, bool is_greatest) {
  const auto add_edge = [&](ChoiceSystem& system, const Edge& edge) {
    add_term(system, chain.coefficients[edge.via].weight, 1 + edge.target);
  };
  return system_of(chain, {is_greatest, true}, add_edge, [&](ChoiceSystem& system, Node node) {
    const NodeInfo& info = chain.nodes[node];
    if (info.kind == NodeKind::exit) system.terms.push({});
    if (info.kind != NodeKind::call) return;
    ensure(chain.edges[node].size() <= 1, "with choices, a call has one exit");
    for (const Edge& edge : chain.edges[node]) system.terms.push({Coefficients::unit, 1 + info.entry, 1 + edge.target});
  });
}

ChoiceSystem total_system(const Chain& chain, Rational Coefficient::*reward, bool is_greatest) {
  const auto add_edge = [&](ChoiceSystem& system, const Edge& edge) {
    const Coefficient& coefficient = chain.coefficients[edge.via];
    add_term(system, coefficient.weight * coefficient.*reward, one);
    add_term(system, coefficient.weight, 1 + edge.target);
  };
  return system_of(chain, {is_greatest, false}, add_edge, [&](ChoiceSystem& system, Node node) {
    const NodeInfo& info = chain.nodes[node];
    if (info.leaks && reward == &Coefficient::steps) {
      add_term(system, 1, one);
      add_term(system, 1, 1 + node);
    }
    if (info.kind != NodeKind::call) return;
    add_term(system, 1, 1 + info.entry);
    for (const Edge& edge : chain.edges[node]) add_term(system, 1, 1 + edge.target);
  });
}

ChoiceSystem ChoiceSystem::under(const Policy& policy) const {
  ChoiceSystem result{is_greatest, is_probability, goal, coefficients, {}, is_choice};
  for (Variable variable = 0; variable < size(); ++variable)
    result.terms.add_row(is_choice[variable] ? terms[variable].subspan(policy[variable], 1) : terms[variable]);
  return result;
}

Graph ChoiceSystem::graph() const {
  Graph inputs;
  for (Variable variable = 0; variable < size(); ++variable, inputs.close_row()) {
    for (const Term& term : terms[variable]) {
      if (term.left != one) inputs.push(term.left);
      if (term.right != one) inputs.push(term.right);
    }
  }
  return inputs;
}

Variables ChoiceSystem::closure(Variables seeds, const std::function<bool(Variable, const Variables&)>& joins) const {
  const Graph inputs = graph();
  const Graph users = Graph::gather(size(), [&](const auto& emit) {
    for (Variable variable = 1; variable < size(); ++variable) {
      for (const Variable input : inputs[variable]) emit(input, variable);
    }
  });

  seeds.resize(size());
  std::deque<Variable> open;
  for (Variable variable = 1; variable < size(); ++variable) open.push_back(variable);
  for (; !open.empty(); open.pop_front()) {
    const Variable variable = open.front();
    if (seeds[variable] || !joins(variable, seeds)) continue;
    seeds[variable] = true;
    open.insert(open.end(), users[variable].begin(), users[variable].end());
  }
  return seeds;
}

bool ChoiceSystem::leads_to(Variable variable, const Variables& set, Policy* policy) const {
  const auto row = terms[variable];
  const auto found = std::ranges::find_if(row, [&](const Term& term) {
    return (term.left != one && set[term.left]) || (term.right != one && set[term.right]);
  });
  if (found != row.end() && policy && is_choice[variable]) (*policy)[variable] = found - row.begin();
  return found != row.end();
}

bool ChoiceSystem::leads_only_to(Variable choice, const Variables& set) const {
  return std::ranges::all_of(terms[choice], [&](const Term& term) { return set[term.left]; });
}

Variables ChoiceSystem::positive(Policy* policy) const {
  Variables result = closure({true}, [&](Variable variable, const Variables& set) {
    const auto counts = [&](const Term& term) { return set[term.left] && set[term.right]; };
    return is_choice[variable] ? leads_only_to(variable, set) : std::ranges::any_of(terms[variable], counts);
  });
  if (!policy) return result;

  Variables zero = result;
  zero.flip();
  for (Variable variable = 1; variable < size(); ++variable) leads_to(variable, zero, policy);
  return result;
}

// Positive variables that keep a weight of at least 1 among themselves, whatever is chosen, are infinite. They are
// those from which the weight cannot drain.
Variables ChoiceSystem::infinite(Variables seeds, Policy* policy) const {
  Variables zero = positive(policy);
  zero.flip();
  zero[one] = true;
  for (;;) {
    seeds = closure(std::move(seeds), [&](Variable variable, const Variables& set) {
      return is_choice[variable] ? leads_only_to(variable, set) : leads_to(variable, set);
    });
    Variables stays = closure(zero, [&](Variable variable, const Variables& drains) {
      if (seeds[variable] || is_choice[variable]) return !seeds[variable] && leads_to(variable, drains, policy);
      Rational kept;
      for (const Term& term : terms[variable]) kept += drains[term.left] ? 0 : weight(term);
      return kept < 1;
    });
    stays.flip();
    if (stays == seeds) return seeds;
    seeds = std::move(stays);
  }
}

}  // namespace surely
