#include "models/forms/chains/frame_paths.hpp"

#include <algorithm>

namespace surely {
namespace {

constexpr std::size_t max_depth = 20, max_length = 2000;

class Filler {
 public:
  explicit Filler(const Chain& chain) : chain_(chain) {}

  std::vector<Node> result;

  void append(const std::vector<Node>& path, const std::function<bool(Node)>& matters) {
    for (std::size_t i = 0; i < path.size(); ++i) {
      result.push_back(path[i]);
      const Node entry = chain_.nodes[path[i]].entry;
      if (entry == no_index || i + 1 == path.size() || chain_.exits[entry].size() < 2 || !matters(path[i])) continue;
      const auto edges = chain_.edges[path[i]];
      const auto taken = std::ranges::find(edges, path[i + 1], &Edge::target);
      if (taken == edges.end() || open_.size() >= max_depth || result.size() >= max_length) continue;
      open_.emplace_back(entry, taken->via);
      append(shortest(entry, taken->via), [](Node) { return true; });
      open_.pop_back();
    }
  }

 private:
  // It does not lean on a frame that is being explained; empty if it would have to.
  std::vector<Node> shortest(Node entry, Node exit) const {
    KeyTable reached;
    reached.insert({entry});
    std::vector<Index> parents{no_index};
    for (Index i = 0; i < reached.size() && reached.find({exit}) == no_index; ++i) {
      const Node node = reached[i][0];
      for (const Edge& edge : chain_.edges[node]) {
        const bool is_circular = std::ranges::count(open_, std::pair(chain_.nodes[node].entry, edge.via)) > 0;
        if (!is_circular && reached.insert({edge.target}).is_new) parents.push_back(i);
      }
    }

    std::vector<Node> path;
    for (Index i = reached.find({exit}); i != no_index; i = parents[i]) path.push_back(reached[i][0]);
    std::ranges::reverse(path);
    return path;
  }

  const Chain& chain_;
  std::vector<std::pair<Node, Node>> open_;
};

}  // namespace

std::vector<Node> with_frames(const Chain& chain, const std::vector<Node>& path,
                              const std::function<bool(Node)>& matters) {
  Filler filler(chain);
  filler.append(path, matters);
  return std::move(filler.result);
}

}  // namespace surely
