#include "support/graph.hpp"

#include <algorithm>

namespace surely {

// Tarjan's algorithm with an explicit stack, since a chain of calls may be millions deep.
Components strong_components(const Graph& graph) {
  struct Visit {
    Index vertex, edge, low;
  };
  Components result;
  result.of.assign(graph.size(), no_index);
  std::vector<Index> depth(graph.size(), no_index);  // the place on `open`
  std::vector<Index> open;
  std::vector<Visit> path;
  const auto enter = [&](Index vertex) {
    depth[vertex] = static_cast<Index>(open.size());
    open.push_back(vertex);
    path.push_back({vertex, graph.start(vertex), depth[vertex]});
  };
  for (Index root = 0; root < graph.size(); ++root) {
    if (depth[root] == no_index) enter(root);
    while (!path.empty()) {
      Visit& visit = path.back();
      if (visit.edge < graph.start(visit.vertex + 1)) {
        const Index next = graph.items()[visit.edge++];
        if (depth[next] == no_index) {
          enter(next);
        } else if (result.of[next] == no_index) {
          visit.low = std::min(visit.low, depth[next]);
        }
        continue;
      }
      const Visit done = visit;
      path.pop_back();
      if (done.low < depth[done.vertex]) {
        path.back().low = std::min(path.back().low, done.low);
        continue;
      }
      const std::span<Index> members(open.begin() + done.low, open.end());
      if (members.size() > 1) std::sort(members.begin(), members.end());
      for (const Index member : members) result.of[member] = result.members.size();
      result.members.add_row(members);
      open.resize(done.low);
    }
  }
  return result;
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
