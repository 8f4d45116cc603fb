#include "models/forms/decisions/flow.hpp"

#include <algorithm>
#include <map>

namespace surely::delays {
namespace {

Frontier settled(const Arena& arena, const Mass& ended, const Mass& moving, bool counts_paths) {
  const auto route = [&](Index node) { return arena.is_choice[node] ? node : spread; };
  Mass reached = flow(arena, moving, route, counts_paths);
  const auto inner =
      std::ranges::find_if(reached, [&](const auto& entry) { return entry.first >= arena.first_inner(); });
  Mass choosing(std::make_move_iterator(inner), std::make_move_iterator(reached.end()));
  reached.erase(inner, reached.end());
  return {plus_scaled(ended, 1, reached), std::move(choosing), counts_paths};
}

}  // namespace

Mass unit_mass(Index node) { return node == Arena::late ? Mass{} : Mass{{node, 1}}; }

Mass plus_scaled(const Mass& a, const Rational& factor, const Mass& b) {
  Mass sum;
  auto next = a.begin();
  for (const auto& [node, amount] : b) {
    for (; next != a.end() && next->first < node; ++next) sum.push_back(*next);
    Rational total = factor * amount;
    if (next != a.end() && next->first == node) total += (next++)->second;
    if (!total.is_zero()) sum.emplace_back(node, std::move(total));
  }
  sum.insert(sum.end(), next, a.end());
  return sum;
}

Mass flow(const Arena& arena, const Mass& mass, const Route& route, bool counts_paths) {
  std::map<Index, Rational, std::greater<>> moving;
  for (const auto& [node, amount] : mass) moving[node] += amount;
  Mass result;
  while (!moving.empty()) {
    auto entry = moving.extract(moving.begin());
    const Index node = entry.key();
    Rational& amount = entry.mapped();
    if (node == Arena::late || amount.is_zero()) continue;
    const Index target = node < arena.first_inner() ? node : route(node);
    if (target == node) {
      result.emplace_back(node, std::move(amount));
    } else if (target != spread) {
      moving[target] += amount;
    } else {
      for (const Edge& edge : arena.edges[node]) {
        if (edge.target == Arena::late) continue;
        moving[edge.target] += counts_paths ? amount : amount * arena.probability(edge);
      }
    }
  }
  std::ranges::reverse(result);
  return result;
}

Mass flow(const Arena& arena, const Mass& mass, const Decisions& decisions) {
  return flow(arena, mass,
              [&](Index node) { return arena.is_choice[node] ? arena.branch(node, decisions[node]) : spread; });
}

Frontier Frontier::start(const Arena& arena, bool counts_paths) {
  return settled(arena, {}, unit_mass(arena.start), counts_paths);
}

Frontier Frontier::after(const Arena& arena, char letter) const {
  Mass moving = choosing;
  for (auto& entry : moving) entry.first = arena.branch(entry.first, letter == 'R');
  return settled(arena, ended, moving, counts_paths);
}

Mass outcome_of(const Arena& arena, const std::string& word) {
  Frontier frontier = Frontier::start(arena);
  for (std::size_t i = 0; !frontier.choosing.empty(); ++i)
    frontier = frontier.after(arena, i < word.size() ? word[i] : 'L');
  return std::move(frontier.ended);
}

bool HighestNodeLast::operator()(const Mass& a, const Mass& b) const {
  return std::lexicographical_compare(a.rbegin(), a.rend(), b.rbegin(), b.rend());
}

std::string fully_acted(const Arena& arena, const std::string& word) {
  std::string result;
  for (Frontier frontier = Frontier::start(arena, true); !frontier.choosing.empty();) {
    result += result.size() < word.size() ? word[result.size()] : 'L';
    frontier = frontier.after(arena, result.back());
    frontier.ended.clear();
  }
  return result;
}

}  // namespace surely::delays
