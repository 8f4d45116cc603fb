#include "models/forms/chains/unfolding.hpp"

#include <algorithm>
#include <map>

#include "models/forms/chains/explorer.hpp"

namespace surely {
namespace {

// Explores a chain once more, with an edge for each node of its rim.
class RimCloser : Explorer {
 public:
  explicit RimCloser(const Chain& open) : open_(open) { chain.coefficients = open.coefficients; }

  void close(Node node, const Coefficient& coefficient, Node end) {
    if (!coefficient.weight.is_zero()) added_.emplace(node, Edge{chain.coefficients.intern(coefficient), end});
  }

  Chain run() {
    chain.source = open_.source;
    chain.describe = open_.describe;
    return explore(open_.start);
  }

 private:
  NodeInfo expand(Node node, std::vector<Edge>& edges) override {
    NodeInfo info = open_.nodes[node];
    edges.assign(open_.edges[node].begin(), open_.edges[node].end());
    if (const auto added = added_.find(node); added != added_.end()) {
      edges.push_back(added->second);
      info.leaks = !chain.coefficients[added->second.via].weight.is_one();
    }
    return info;
  }

  Node resume(Node /*call*/, Node /*exit*/) override { throw std::logic_error("a chain with a rim has no calls"); }

  const Chain& open_;
  std::map<Node, Edge> added_;
};

// The first value that is not listed.
std::optional<Integer> end_of_list(const Unfolding& unfolding) {
  std::optional<Integer> limit;
  std::vector<Integer> values;
  for (const Unfolding::End& end : unfolding.ends) {
    if (end.is_open && (!limit || end.value < *limit)) limit = end.value;
    if (!end.is_open && !end.rejected) values.push_back(end.value);
  }
  std::ranges::sort(values);
  return limit && values.size() > unfolding.outcomes ? std::min(*limit, values[unfolding.outcomes]) : limit;
}

}  // namespace

bool Unfolding::has_one_exit_for_each_call() const {
  return std::ranges::all_of(chain->nodes, [&](const NodeInfo& node) {
    return node.kind != NodeKind::call || chain->exits[node.entry].size() <= 1;
  });
}

Unfolding closed(const Unfolding& unfolding, const std::function<Closure(const Unfolding::Rim&)>& closure) {
  RimCloser closer(*unfolding.chain);
  for (const Unfolding::Rim& rim : unfolding.rim) {
    const auto [coefficient, end] = closure(rim);
    closer.close(rim.node, coefficient, unfolding.ends[end].node);
  }
  Unfolding result = unfolding;
  result.chain = std::make_shared<const Chain>(closer.run());
  result.rim.clear();
  return result;
}

Equations equations_of(const Unfolding& unfolding) {
  ensure(!unfolding.has_choices, "a system has no choices");
  const Chain& chain = *unfolding.chain;
  Equations equations = equations_of(unfolding.chain);
  equations.has_costs = unfolding.has_costs;
  equations.outcomes.clear();
  if (unfolding.outcomes == 0) {
    for (const Unfolding::End& end : unfolding.ends) {
      if (std::ranges::binary_search(chain.exits[chain.start], end.node))
        equations.outcomes.push_back({chain.variable(chain.start, end.node), end.rejected});
    }
    return equations;
  }

  const std::vector<Variable> visits = add_visits(equations);
  const std::optional<Integer> limit = end_of_list(unfolding);
  std::vector<Variable> shares;
  for (const auto& [node, rejected, value, is_open] : unfolding.ends) {
    if (visits[node] == no_index) continue;
    equations.outcomes.push_back({shares.emplace_back(visits[node]), rejected, value, !limit || value < *limit});
  }
  // This bounds the outcomes also where a loop is too near to critical for anything else.
  equations.system.add_budget(shares, one);
  return equations;
}

}  // namespace surely
