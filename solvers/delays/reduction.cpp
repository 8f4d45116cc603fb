#include "solvers/delays/reduction.hpp"

#include <algorithm>

#include "models/delays/waiting.hpp"
#include "support/key_table.hpp"
#include "support/progress.hpp"

namespace surely::delays {

Reduction reduce(const Arena& arena, const std::optional<Rational>& bound, SchedulerClass schedulers) {
  const Phase phase("reducing");
  Reduction result{{}, std::vector<Index>(arena.size(), Arena::late)};
  Arena& reduced = result.arena;
  reduced.endings = arena.endings;
  reduced.weights = arena.weights;
  reduced.add_leaves();
  for (Index node = 1; node < arena.first_inner(); ++node) {
    if (!bound || can_be_in_time(arena.ending(node), *bound)) result.image[node] = node;
  }
  KeyTable shapes;
  std::vector<Edge> row;
  std::vector<Index> key;
  const auto image_of = [&](Index node) {
    const bool is_choice = arena.is_choice[node];
    row.clear();
    for (const Edge& edge : arena.edges[node]) row.push_back({result.image[edge.target], edge.weight});
    const Index first = row.front().target;
    const bool can_vanish = !is_choice || schedulers == SchedulerClass::history || first < arena.first_inner();
    if (can_vanish && std::ranges::all_of(row, [&](const Edge& edge) { return edge.target == first; })) return first;
    if (!is_choice) {
      std::erase_if(row, [](const Edge& edge) { return edge.target == Arena::late; });
      std::ranges::sort(row);
    }
    key.assign(1, is_choice);
    for (const Edge& edge : row) key.insert(key.end(), {edge.target, edge.weight});
    const auto [index, is_new] = shapes.insert(key);
    return is_new ? reduced.add_node(is_choice, row) : arena.first_inner() + index;
  };
  for (std::size_t layer = 1; layer < arena.layers.size(); ++layer) {
    for (Index node = arena.layers[layer - 1]; node < arena.layers[layer]; ++node) result.image[node] = image_of(node);
    reduced.close_layer();
  }
  reduced.start = result.image[arena.start];
  record_size("reduced nodes", reduced.size());
  return result;
}

Rules rules_of(const Program& program, const DecisionGraph& graph, const Reduction& reduction,
               const Decisions& decisions) {
  const Arena& arena = graph.arena;
  Decisions lifted(arena.size());
  // A choice between like branches still matters if a later one does, for it decides which states are met.
  std::vector<bool> matters(arena.size());
  for (Index node = arena.first_inner(); node < arena.size(); ++node) {
    const bool branches_differ = arena.is_choice[node] && reduction.image[arena.branch(node, false)] !=
                                                              reduction.image[arena.branch(node, true)];
    lifted[node] = branches_differ && decisions[reduction.image[node]];
    matters[node] = branches_differ ||
                    std::ranges::any_of(arena.edges[node], [&](const Edge& edge) { return matters[edge.target]; });
  }
  return rules_of(program, graph, lifted, matters);
}

}  // namespace surely::delays
