#include "models/forms/decisions/scheduler.hpp"

#include <algorithm>
#include <set>

#include "support/idioms.hpp"

namespace surely::delays {
namespace {

// Visits the choices that a run can meet, from the top down. `decide` says whether it takes the right branch there.
template <class Decide>
void follow(const Arena& arena, const Decide& decide) {
  std::vector<bool> is_reached(arena.size());
  is_reached[arena.start] = true;
  for (Index node = arena.size(); node-- > arena.first_inner();) {
    if (!is_reached[node]) continue;
    if (arena.is_choice[node]) {
      is_reached[arena.branch(node, decide(node))] = true;
    } else {
      for (const Edge& edge : arena.edges[node]) is_reached[edge.target] = true;
    }
  }
}

// The choices that matter and that a run under the decisions can meet, ordered so that like ones are adjacent.
std::vector<Index> met_choices(const DecisionGraph& graph, const Decisions& decisions,
                               const std::vector<bool>& matters) {
  std::vector<Index> met;
  follow(graph.arena, [&](Index node) -> bool {
    if (matters[node]) met.push_back(node);
    return decisions[node];
  });

  const auto key = [&](Index node) {
    const Situation& situation = graph.situations[node];
    return std::tuple(graph.state(node).instruction, situation.state, situation.running_time, situation.waits);
  };
  std::ranges::sort(met, {}, key);
  return met;
}

// Writes one rule for each group of choices that agree, and splits a group by state, then by running time, then by
// waits until they do.
class RuleWriter {
 public:
  RuleWriter(const DecisionGraph& graph, const Decisions& decisions) : graph_(graph), decisions_(decisions) {}

  void split(std::span<const Index> nodes, int detail) {
    while (!nodes.empty()) {
      const auto is_alike = [&](Index node) { return feature(node, detail) == feature(nodes.front(), detail); };
      const auto agrees = [&](Index node) { return decisions_[node] == decisions_[nodes.front()]; };
      const std::span group(nodes.begin(), std::ranges::find_if_not(nodes, is_alike));
      std::ranges::all_of(group, agrees) ? write(group.front(), detail) : split(group, detail + 1);
      nodes = nodes.subspan(group.size());
    }
  }

  // In the order in which runs first meet them.
  Rules take() {
    std::ranges::sort(rules_, [](const auto& a, const auto& b) {
      return std::tie(a.first, a.second.instruction, a.second.values, a.second.waits) <
             std::tie(b.first, b.second.instruction, b.second.values, b.second.waits);
    });
    return mapped(rules_, &std::pair<Index, Rule>::second);
  }

 private:
  Index feature(Index node, int detail) const {
    const Situation& situation = graph_.situations[node];
    if (detail == 0) return graph_.state(node).instruction;
    return detail == 1 ? situation.state : detail == 2 ? situation.running_time : situation.waits;
  }

  void write(Index node, int detail) {
    const Situation& situation = graph_.situations[node];
    const State& state = graph_.state(node);
    Rule rule{state.instruction, {}, {}, {}, decisions_[node]};
    for (Index variable = 0; detail >= 1 && variable < state.values.size(); ++variable) {
      if (graph_.matters(state.instruction, variable)) rule.values.emplace_back(variable, state.values[variable]);
    }
    if (detail >= 2) rule.running_time = situation.running_time;
    if (detail >= 3) rule.waits = graph_.waits[situation.waits];
    rules_.emplace_back(situation.running_time, std::move(rule));
  }

  const DecisionGraph& graph_;
  const Decisions& decisions_;
  std::vector<std::pair<Index, Rule>> rules_;
};

}  // namespace

RuleBook::RuleBook(const Rules& rules) {
  for (std::size_t i = 0; i < rules.size(); ++i) {
    const Rule& rule = rules[i];
    Mentions mentions{{}, rule.running_time.has_value(), rule.waits.has_value()};
    Key key{{}, rule.running_time.value_or(0), rule.waits.value_or(Waits{})};
    for (const auto& [variable, value] : rule.values) {
      std::get<0>(mentions).push_back(variable);
      std::get<0>(key).push_back(value);
    }
    choices_[rule.instruction][mentions].try_emplace(std::move(key), i, rule.takes_right);
  }
}

std::optional<bool> RuleBook::takes_right(Index instruction, const Values& values, Index running_time,
                                          const Waits& waits) const {
  const auto choice = choices_.find(instruction);
  if (choice == choices_.end()) return {};
  const std::pair<std::size_t, bool>* first = nullptr;
  for (const auto& [mentions, rules] : choice->second) {
    const auto& [variables, has_time, has_waits] = mentions;
    Key key{{}, has_time ? running_time : 0, has_waits ? waits : Waits{}};
    for (const Index variable : variables) std::get<0>(key).push_back(values[variable]);
    const auto found = rules.find(key);
    if (found != rules.end() && (!first || found->second < *first)) first = &found->second;
  }
  return first ? std::optional(first->second) : std::nullopt;
}

std::vector<Index> watched_variables(const Scheduler& scheduler) {
  std::set<Index> watched;
  if (const auto* rules = std::get_if<Rules>(&scheduler)) {
    for (const Rule& rule : *rules) {
      for (const auto& entry : rule.values) watched.insert(entry.first);
    }
  }
  return {watched.begin(), watched.end()};
}

Rules rules_of(const DecisionGraph& graph, const Decisions& decisions, const std::vector<bool>& matters) {
  RuleWriter writer(graph, decisions);
  writer.split(met_choices(graph, decisions, matters), 0);
  return writer.take();
}

Decisions decisions_of(const DecisionGraph& graph, const Rules& rules, Decisions elsewhere) {
  const RuleBook book(rules);
  Decisions decisions = std::move(elsewhere);
  decisions.resize(graph.arena.size());
  follow(graph.arena, [&](Index node) -> bool {
    const Situation& situation = graph.situations[node];
    const State& state = graph.state(node);
    return decisions[node] =
               book.takes_right(state.instruction, state.values, situation.running_time, graph.waits[situation.waits])
                   .value_or(false);
  });
  return decisions;
}

Mass outcome_of(const DecisionGraph& graph, const Scheduler& scheduler) {
  const Arena& arena = graph.arena;
  if (const auto* rules = std::get_if<Rules>(&scheduler))
    return flow(arena, unit_mass(arena.start), decisions_of(graph, *rules));
  return outcome_of(arena, std::get<Word>(scheduler));
}

}  // namespace surely::delays
