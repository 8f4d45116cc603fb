#include "solvers/delays/reduction.hpp"

#include <algorithm>

#include "models/forms/decisions/merger.hpp"
#include "support/progress.hpp"

namespace surely::delays {

Reduction reduce(const Arena& arena, const std::optional<Rational>& bound, Adversary::Class schedulers) {
  Merger merger(arena, bound);
  std::vector<Index> image = merger.add_with_choices(schedulers == Adversary::Class::words);
  record_size("reduced nodes", merger.arena.size());
  return {std::move(merger.arena), std::move(image)};
}

Rules rules_of(const DecisionGraph& graph, const Reduction& reduction, const Decisions& decisions) {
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
  return rules_of(graph, lifted, matters);
}

}  // namespace surely::delays
