#include "models/chain/explorer.hpp"

#include <algorithm>

#include "support/progress.hpp"

namespace surely {

void Explorer::mention(Node node, Node parent) {
  if (node < lists_.size()) return;
  lists_.resize(node + 1);
  parents_.resize(node + 1, parent);
  first_exit_.resize(node + 1, no_index);
}

void Explorer::prepend(Index& list, Index item) {
  if (links_.size() >= no_index / 2) throw LimitReached("the model has more than 2^31 transitions");
  links_.push_back({item, list});
  list = static_cast<Index>(links_.size() - 1);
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
  Lists& target = lists_[edge.target];
  if (target.predecessors != no_index && links_[target.predecessors].item == from) return;
  prepend(target.predecessors, from);
  for (Index link = target.exits; link != no_index; link = links_[link].next) add_exit(from, links_[link].item);
}

void Explorer::add_return(Node call, Node exit) { add_edge(call, {exit, resume(call, exit)}); }

// An exit joins a node's list only when it is announced, so each call meets each exit exactly once.
void Explorer::propagate() {
  while (!unannounced_.empty()) {
    const auto [node, exit] = unannounced_.back();
    unannounced_.pop_back();
    prepend(lists_[node].exits, exit);
    for (Index link = lists_[node].predecessors; link != no_index; link = links_[link].next)
      add_exit(links_[link].item, exit);
    for (Index link = lists_[node].callers; link != no_index; link = links_[link].next)
      add_return(links_[link].item, exit);
  }
}

Chain Explorer::explore(Node start) {
  const Phase phase("explore");
  chain.start = start;
  mention(start, no_index);
  std::vector<Edge> edges;
  for (Node node = 0; node < lists_.size(); ++node) {
    note_progress(node);
    edges.clear();
    const NodeInfo info = expand(node, edges);
    chain.nodes.push_back(info);
    for (const Edge& edge : edges) add_edge(node, edge);
    if (info.kind == NodeKind::exit) add_exit(node, node);
    if (info.kind == NodeKind::call) {
      mention(info.entry, node);
      prepend(lists_[info.entry].callers, node);
      for (Index link = lists_[info.entry].exits; link != no_index; link = links_[link].next)
        add_return(node, links_[link].item);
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
  for (const Lists& lists : lists_) {
    exits.clear();
    for (Index link = lists.exits; link != no_index; link = links_[link].next) exits.push_back(links_[link].item);
    std::ranges::sort(exits);
    chain.exits.add_row(exits);
  }
  links_ = decltype(links_)();
  lists_ = decltype(lists_)();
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
