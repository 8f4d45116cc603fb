#include "render/scheduler_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "models/languages/ppd/relevance.hpp"
#include "render/render.hpp"

namespace surely::render {
namespace {

using namespace delays;

void append(std::string& list, const std::string& item, const char* separator = ", ") {
  list += (list.empty() ? "" : separator) + item;
}

std::string waits_text(const Waits& waits) {
  std::string text;
  for (const Wait& wait : waits) append(text, fmt::format("{} @{}", wait.count, wait.rate.str()));
  return text.empty() ? "none" : text;
}

// "line 7", or "line 7:29" where the line has another fork of the same kind.
std::string place_text(const Program& program, Index position) {
  const Instruction& fork = program.code[position];
  const Place place = program.source->place(fork.offset);
  const std::string& text = program.source->text();
  const std::size_t begin = text.rfind('\n', fork.offset) + 1, end = text.find('\n', fork.offset);
  const bool is_shared = std::ranges::any_of(program.code, [&](const Instruction& other) {
    return &other != &fork && other.kind == fork.kind && other.offset >= begin && other.offset < end;
  });
  return is_shared ? fmt::format("line {}:{}", place.line, place.column) : fmt::format("line {}", place.line);
}

std::string state_text(const Program& program, const Relevance& relevance, const State& state) {
  std::string text;
  for (Index variable = 0; variable < state.values.size(); ++variable) {
    if (relevance.matters(state.instruction, variable))
      append(text, fmt::format("{} = {}", program.variables[variable], state.values[variable].str()));
  }
  return text;
}

// Names and numbers are all that reach a label, and neither needs escaping.
class GraphWriter {
 public:
  GraphWriter(const Program& program, const DecisionGraph& graph, const Scheduler& scheduler)
      : program_(program),
        graph_(graph),
        relevance_(program, watched_variables(scheduler)),
        word_(std::get_if<delays::Word>(&scheduler)) {
    if (!word_) decisions_ = decisions_of(graph, std::get<Rules>(scheduler));
  }

  std::string write() {
    constexpr std::size_t most_nodes = 2000;
    text_ =
        "// surely-scheduler-graph, version 1\ndigraph scheduler {\n"
        "  node [fontname=\"Helvetica\", fontsize=10];\n  edge [fontname=\"Helvetica\", fontsize=9];\n"
        "  start [shape=plaintext];\n";
    text_ += fmt::format("  start -> {};\n", reach({graph_.arena.start, 0}));
    for (std::size_t written = 0; !pending_.empty(); ++written) {
      const auto [visit, name] = *pending_.rbegin();
      pending_.erase(visit);
      if (visit.first < graph_.arena.first_inner()) {
        write_leaf(visit.first, name);
      } else if (written < most_nodes) {
        write_inner(visit, name);
      } else {
        text_ += fmt::format("  {} [shape=plaintext, label=\"not shown\"];\n", name);
      }
    }
    return text_ + "}\n";
  }

 private:
  using Visit = std::pair<Index, std::size_t>;  // a node, and the letters used on the way

  std::string reach(Visit visit) {
    if (!word_ || visit.first < graph_.arena.first_inner()) visit.second = 0;
    const auto [entry, is_new] = pending_.try_emplace(visit);
    if (is_new) entry->second = fmt::format("n{}", names_++);
    return entry->second;
  }

  void write_leaf(Index node, const std::string& name) {
    if (node == Arena::late) {
      text_ += fmt::format("  {} [shape=box, style=dashed, label=\"out of time\"];\n", name);
      return;
    }
    const Ending& ending = graph_.arena.ending(node);
    text_ += fmt::format("  {} [shape={}, peripheries=2, label=\"{}\\nrunning time {}\\nwaits: {}\"];\n", name,
                         ending.is_violation ? "octagon" : "box", ending.is_violation ? "observe fails" : "ends",
                         ending.running_time, waits_text(ending.waits));
  }

  void write_inner(Visit visit, const std::string& name) {
    const auto [node, letters] = visit;
    const Arena& arena = graph_.arena;
    std::string label = fmt::format("{}, running time {}", place_text(program_, graph_.state(node).instruction),
                                    graph_.situations[node].running_time);
    if (const auto state = state_text(program_, relevance_, graph_.state(node)); !state.empty())
      append(label, state, "\\n");
    if (arena.is_choice[node]) {
      const bool right = word_ ? letters < word_->size() && (*word_)[letters] == 'R' : decisions_[node];
      text_ += fmt::format("  {} [shape=box, style=filled, fillcolor=gray90, label=\"{}\\nwaits: {}\"];\n", name, label,
                           waits_text(graph_.waits[graph_.situations[node].waits]));
      text_ += fmt::format("  {} -> {} [style=bold, label=\" {}\"];\n", name,
                           reach({arena.branch(node, right), letters + 1}), right ? "right" : "left");
      return;
    }
    text_ += fmt::format("  {} [shape=box, style=rounded, label=\"{}\"];\n", name, label);
    std::map<Index, Rational> successors;
    for (const delays::Edge& edge : arena.edges[node]) successors[edge.target] += arena.probability(edge);
    for (const auto& [target, probability] : successors)
      text_ += fmt::format("  {} -> {} [label=\" {}\"];\n", name, reach({target, letters}), probability.str());
  }

  const Program& program_;
  const DecisionGraph& graph_;
  Relevance relevance_;
  const delays::Word* word_;
  Decisions decisions_;
  std::map<Visit, std::string> pending_;
  std::size_t names_ = 0;
  std::string text_;
};

}  // namespace

std::string summary_of(const Scheduler& scheduler) {
  if (const auto* word = std::get_if<delays::Word>(&scheduler)) return word->empty() ? "the empty word" : *word;
  const std::size_t count = std::get<Rules>(scheduler).size();
  return count == 0 ? "any: no choice matters" : fmt::format("{} rule{}", count, count == 1 ? "" : "s");
}

Table rule_table(const Program& program, const Rules& rules, std::size_t most) {
  const std::span shown(rules.data(), std::min(most, rules.size()));
  const bool has_time = std::ranges::any_of(shown, [](const Rule& rule) { return rule.running_time.has_value(); });
  const bool has_waits = std::ranges::any_of(shown, [](const Rule& rule) { return rule.waits.has_value(); });
  Table table;
  const auto add = [&](std::string place, std::string state, std::string time, std::string waits, std::string branch) {
    auto& row = table.emplace_back(std::vector{std::move(place), std::move(state)});
    if (has_time) row.push_back(std::move(time));
    if (has_waits) row.push_back(std::move(waits));
    row.push_back(std::move(branch));
  };
  add("choice", "state", "running time", "waits so far", "take");
  for (const Rule& rule : shown) {
    std::string state;
    for (const auto& [variable, value] : rule.values)
      append(state, fmt::format("{} = {}", program.variables[variable], value.str()));
    add(place_text(program, rule.instruction), state.empty() ? "any" : state,
        rule.running_time ? std::to_string(*rule.running_time) : "any", rule.waits ? waits_text(*rule.waits) : "any",
        rule.takes_right ? "right" : "left");
  }
  return table;
}

std::string changes_between(const Program& program, const DecisionGraph& graph, const Rules& before,
                            const Rules& after) {
  constexpr std::size_t most_shown = 3;
  const Arena& arena = graph.arena;
  const Decisions old = decisions_of(graph, before), now = decisions_of(graph, after);
  const Relevance relevance(program, std::vector<Index>());
  std::vector<bool> is_shared(arena.size());  // runs arrive there under both
  is_shared[arena.start] = true;
  std::string text;
  std::size_t count = 0;
  for (Index node = arena.size(); node-- > arena.first_inner();) {
    if (!is_shared[node]) continue;
    if (!arena.is_choice[node]) {
      for (const delays::Edge& edge : arena.edges[node]) is_shared[edge.target] = true;
    } else if (old[node] == now[node]) {
      is_shared[arena.branch(node, now[node])] = true;
    } else if (++count <= most_shown) {
      std::string state = state_text(program, relevance, graph.state(node));
      append(state, fmt::format("running time {}", graph.situations[node].running_time));
      append(text,
             fmt::format("{} at {} ({})", now[node] ? "right" : "left",
                         place_text(program, graph.state(node).instruction), state),
             "; ");
    }
  }
  return count > most_shown ? fmt::format("{}; and {} more", text, count - most_shown) : text;
}

// Large graphs are cut off where the running time is greatest, and say so.
std::string graphviz(const engine::DeadlineResult& result) {
  return GraphWriter(*result.runs.program, *result.runs.graph, result.scheduler).write();
}

}  // namespace surely::render
