#include "models/chain/explorer.hpp"

#include <algorithm>

#include "support/progress.hpp"

namespace surely {

void Explorer::mention(Node node, Node parent) {
  if (node < heads_.size()) return;
  heads_.resize(node + 1);
  parents_.resize(node + 1, parent);
  first_exit_.resize(node + 1, no_index);
}

// Most nodes have one exit, and those never touch the table.
void Explorer::add_exit(Node node, Node exit) {
  if (first_exit_[node] == no_index) {
    first_exit_[node] = exit;
  } else if (first_exit_[node] == exit || !further_exits_.insert({node, exit}).is_new) {
    return;
  }
  unannounced_.push_back({node, exit});
}

void Explorer::add_edge(Node from, const Edge& edge) {
  mention(edge.target, from);
  edges_.emplace_back(from, edge);
  Heads& target = heads_[edge.target];
  if (lists_.front(target.predecessors) == from) return;
  lists_.prepend(target.predecessors, from);
  lists_.for_each(target.exits, [&](Index other) { add_exit(from, other); });
}

void Explorer::add_return(Node call, Node exit) { add_edge(call, {exit, resume(call, exit)}); }

// An exit joins a node's list only when it is announced, so each call meets each exit exactly once.
void Explorer::propagate() {
  while (!unannounced_.empty()) {
    const Node node = unannounced_.back().node;
    const Node exit = unannounced_.back().exit;
    unannounced_.pop_back();
    lists_.prepend(heads_[node].exits, exit);
    lists_.for_each(heads_[node].predecessors, [&](Index other) { add_exit(other, exit); });
    lists_.for_each(heads_[node].callers, [&](Index other) { add_return(other, exit); });
  }
}

Chain Explorer::explore(Node start) {
  const Phase phase("explore");
  chain.start = start;
  mention(start, start);
  parents_[start] = no_index;
  std::vector<Edge> edges;
  for (Node node = 0; node < heads_.size(); ++node) {
    note_progress(node);
    edges.clear();
    const NodeInfo info = expand(node, edges);
    chain.nodes.push_back(info);
    for (const Edge& edge : edges) add_edge(node, edge);
    if (info.kind == NodeKind::exit) add_exit(node, node);
    if (info.kind == NodeKind::call) {
      mention(info.entry, node);
      lists_.prepend(heads_[info.entry].callers, node);
      lists_.for_each(heads_[info.entry].exits, [&](Index other) { add_return(node, other); });
    }
    propagate();
  }
  return finish();
}

Chain Explorer::finish() {
  further_exits_ = KeyTable();
  chain.edges = Rows<Edge>::gather(chain.size(), [&](const auto& emit) {
    for (const auto& [from, edge] : edges_) emit(from, edge);
  });
  edges_ = decltype(edges_)();
  std::vector<Node> exits;
  for (const Heads& heads : heads_) {
    exits.clear();
    lists_.for_each(heads.exits, [&](Index other) { exits.push_back(other); });
    std::ranges::sort(exits);
    chain.exits.add_row(exits);
  }
  lists_ = Lists();
  heads_ = decltype(heads_)();
  parents_ = decltype(parents_)();
  first_exit_ = decltype(first_exit_)();
  record_size("positions", chain.size());
  return std::move(chain);
}

std::vector<Node> Explorer::path_to(Node node) const {
  std::vector<Node> path;
  for (; node != no_index; node = parents_[node]) path.push_back(node);
  std::ranges::reverse(path);
  return path;
}

}  // namespace surely
