#include "models/forms/chains/explorer.hpp"

#include <algorithm>

#include "support/idioms.hpp"
#include "support/progress.hpp"

namespace surely {

void Explorer::mention(Node node, Node parent) {
  while (node >= heads_.size()) {
    heads_.push_back({});
    parents_.push_back(parent);
  }
}

// Most nodes have one exit, and those never touch the table.
void Explorer::add_exit(Node node, Node exit) {
  ++work_;
  if (Node& first = heads_[node].first_exit; first == no_index) {
    first = exit;
  } else if (first == exit || !further_exits_.insert({node, exit}).is_new) {
    return;
  }
  unannounced_.push_back({node, exit});
}

void Explorer::add_edge(Node from, const Edge& edge) {
  ++work_;
  mention(edge.target, from);
  arrows_.push_back({from, edge});
  Heads& target = heads_[edge.target];
  if (lists_.front(target.predecessors) == from) return;
  lists_.prepend(target.predecessors, from);
  lists_.for_each(target.exits, [&](Index other) { add_exit(from, other); });
}

void Explorer::add_return(Node call, Node exit) { add_edge(call, {exit, resume(call, exit)}); }

void Explorer::check_allowance() const {
  if (work_ > allowance_.work) throw AllowanceSpent();
}

// An exit joins a node's list only when it is announced, so each call meets each exit exactly once.
void Explorer::propagate() {
  for (check_allowance(); !unannounced_.empty(); check_allowance()) {
    const Reach reach = take_last(unannounced_);
    const Node node = reach.node, exit = reach.exit;
    lists_.prepend(heads_[node].exits, exit);
    lists_.for_each(heads_[node].predecessors, [&](Index other) { add_exit(other, exit); });
    lists_.for_each(heads_[node].callers, [&](Index other) { add_return(other, exit); });
  }
}

void Explorer::expand_until(Node end) {
  note_progress(end);
  for (Node node = expanded(); node < end; ++node) {
    new_edges_.clear();
    const NodeInfo info = expand(node, new_edges_);
    chain.nodes.push_back(info);
    allowance_.work += allowance_.more_per_choice * new_edges_.size();
    for (const Edge& edge : new_edges_) add_edge(node, edge);

    if (info.kind == NodeKind::exit) add_exit(node, node);
    if (info.kind == NodeKind::call) {
      mention(info.entry, node);
      lists_.prepend(heads_[info.entry].callers, node);
      lists_.for_each(heads_[info.entry].exits, [&](Index other) { add_return(node, other); });
    }
    propagate();
  }
}

Chain Explorer::explore(Node start, Allowance allowance) {
  const Phase phase("explore");
  allowance_ = allowance;
  chain.start = start;
  mention(start, start);
  parents_[start] = no_index;
  while (expanded() < mentioned()) advance();
  return finish();
}

Chain Explorer::finish() {
  further_exits_ = KeyTable();
  parents_ = {};

  const auto collect_edges = [&] {
    chain.edges = Rows<Edge>::gather(chain.size(), [&](const auto& emit) {
      for (const auto& [from, edge] : arrows_) emit(from, edge);
    });
    arrows_ = {};
  };

  const auto collect_exits = [&] {
    std::vector<Node> exits;
    for (const Heads& heads : heads_) {
      exits.clear();
      lists_.for_each(heads.exits, [&](Index other) { exits.push_back(other); });
      if (exits.size() > 1) std::ranges::sort(exits);
      chain.exits.add_row(exits);
    }
    lists_ = Lists();
    heads_ = {};
  };

  side_by_side(chain.size(), collect_edges, collect_exits);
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
