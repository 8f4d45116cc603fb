#include "support/graph.hpp"

#include <algorithm>

namespace surely {

// Tarjan's algorithm with an explicit stack, since a chain of calls may be millions deep.
void add_strong_components(const Graph& graph, Components& components) {
  struct Visit {
    Index vertex, edge, low;
  };
  // A vertex on `open` is marked with its place there, and that mark is above the number of every component.
  constexpr Index is_open = Index{1} << 31;
  const auto first = static_cast<Index>(components.of.size());
  ensure(std::size_t{first} + graph.size() < is_open, "a graph has fewer than 2^31 vertices");
  components.of.resize(first + graph.size(), no_index);
  Index* const mark = components.of.begin() + first;
  Buffer<Index> open;
  Buffer<Visit> path;
  const auto enter = [&](Index vertex) {
    mark[vertex] = is_open + static_cast<Index>(open.size());
    open.push_back(vertex);
    path.push_back({vertex, graph.start(vertex), mark[vertex]});
  };

  for (Index root = 0; root < graph.size(); ++root) {
    if (mark[root] == no_index) enter(root);
    while (!path.empty()) {
      Visit& visit = path.back();
      if (visit.edge < graph.start(visit.vertex + 1)) {
        const Index next = graph.items()[visit.edge++];
        if (mark[next] == no_index) {
          enter(next);
        } else if (mark[next] >= is_open) {
          visit.low = std::min(visit.low, mark[next]);
        }
        continue;
      }
      const Visit done = visit;
      path.pop_back();
      if (done.low < mark[done.vertex]) {
        path.back().low = std::min(path.back().low, done.low);
        continue;
      }

      // Nothing below this vertex leads back above it, so it and the open vertices after it are a component.
      const std::span<Index> members(open.begin() + (done.low - is_open), open.end());
      if (members.size() > 1) std::sort(members.begin(), members.end());
      for (const Index member : members) {
        mark[member] = components.members.size();
        components.members.push(first + member);
      }
      components.members.close_row();
      open.resize(done.low - is_open);
    }
  }
}

Components strong_components(const Graph& graph) {
  Components components;
  add_strong_components(graph, components);
  return components;
}

std::vector<Index> bottom_components(const Graph& graph, const Components& components) {
  std::vector<Index> bottom;
  for (Index component = 0; component < components.members.size(); ++component) {
    const auto stays = [&](Index vertex) {
      return std::ranges::all_of(graph[vertex], [&](Index next) { return components.of[next] == component; });
    };
    if (std::ranges::all_of(components.members[component], stays)) bottom.push_back(component);
  }
  return bottom;
}

}  // namespace surely
