#include "models/forms/chains/martingale.hpp"

#include <algorithm>

namespace surely {
namespace {

void add_multiple(LinearForm& sum, const Rational& factor, const LinearForm& form) {
  for (const auto& [unknown, coefficient] : form) {
    if ((sum[unknown] += factor * coefficient).is_zero()) sum.erase(unknown);
  }
}

}  // namespace

MartingaleConditions::MartingaleConditions(const Chain& chain, std::span<const Node> group, RationalValues known)
    : chain_(chain), group_(group), known_(std::move(known)) {
  for (const Node node : group) {
    for (const Node exit : chain.exits[node]) unknown(potential, exit);
  }
  for (const Node node : group) unknown(potential, node);
  for (const Node node : group) add_conditions(node);
}

bool MartingaleConditions::is_inside(Node node) const { return std::ranges::binary_search(group_, node); }

void MartingaleConditions::require_equal(LinearForm a, const LinearForm& b) {
  add_multiple(a, -1, b);
  if (!a.empty()) equations_.push_back(std::move(a));
}

LinearForm MartingaleConditions::mean(Node returning, const std::function<LinearForm(Node)>& value) {
  const auto exits = chain_.exits[returning];
  ensure(!exits.empty(), "a node below a martingale returns");
  const auto is_rational = [&](Node exit) { return known_(chain_.variable(returning, exit)).has_value(); };
  LinearForm result;
  if (exits.size() > 1 && std::ranges::all_of(exits, is_rational)) {
    for (const Node exit : exits) add_multiple(result, *known_(chain_.variable(returning, exit)), value(exit));
    return result;
  }

  result = value(exits[0]);
  for (const Node exit : exits.subspan(1)) require_equal(result, value(exit));
  return result;
}

LinearForm MartingaleConditions::potential_of(Node node) {
  const auto own = [&](Node owner) { return LinearForm{{unknown(potential, owner), 1}}; };
  return is_inside(node) ? own(node) : mean(node, own);
}

void MartingaleConditions::add_conditions(Node node) {
  const NodeInfo& info = chain_.nodes[node];
  const auto edges = chain_.edges[node];
  LinearForm onward;
  if (info.kind == NodeKind::step) {
    for (const Edge& edge : edges)
      add_multiple(onward, chain_.coefficients[edge.via].weight, potential_of(edge.target));
  } else if (is_inside(info.entry)) {
    onward = {{unknown(charge, node), 1}, {unknown(potential, info.entry), 1}};
    for (const Edge& edge : edges) {
      require_equal({{unknown(charge, node), 1}, {unknown(potential, edge.via), 1}}, potential_of(edge.target));
    }
  } else {
    onward =
        mean(info.entry, [&](Node exit) { return potential_of(std::ranges::find(edges, exit, &Edge::via)->target); });
  }
  require_equal(onward, potential_of(node));
}

bool MartingaleConditions::is_martingale(const std::vector<Rational>& potentials) const {
  if (potentials.size() != unknown_count()) return false;
  for (const LinearForm& form : equations_) {
    Rational sum;
    for (const auto& [index, coefficient] : form) sum += coefficient * potentials[index];
    if (!sum.is_zero()) return false;
  }

  // The floor of a node is the least potential of its exits: h in the header.
  const auto value = [&](Role role, Node node) { return potentials[unknowns_.find({role, node})]; };
  std::map<Node, Rational> floor;
  for (const Node node : group_) {
    if (chain_.exits[node].empty() || chain_.nodes[node].leaks) return false;
    floor[node] = value(potential, chain_.exits[node][0]);
    for (const Node exit : chain_.exits[node]) floor[node] = std::min(floor[node], value(potential, exit));
  }

  bool gains = false;
  for (const Node node : group_) {
    // Along an edge the exits only become fewer, so the floor never falls.
    for (const Edge& edge : chain_.edges[node]) gains |= is_inside(edge.target) && floor[edge.target] > floor[node];
    const Node entry = chain_.nodes[node].entry;
    if (entry == no_index || !is_inside(entry)) continue;
    const int sign = (value(charge, node) + floor[entry] - floor[node]).sign();
    if (sign < 0) return false;
    gains |= sign > 0;
  }
  return gains;
}

}  // namespace surely
