// Pushes probability down an arena, exactly. Masses may be negative, so that the flow of a difference shows where
// two schedulers part, and costs nothing where they agree.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "models/forms/decisions/arena.hpp"

namespace surely::delays {

using Mass = std::vector<std::pair<Index, Rational>>;  // ascending by node, with no zero and nothing on Arena::late

Mass unit_mass(Index node);
Mass plus_scaled(const Mass& a, const Rational& factor, const Mass& b);
inline Mass difference(const Mass& a, const Mass& b) { return plus_scaled(a, -1, b); }

// Where the mass on a node goes: the node itself keeps it there, and `spread` splits it among a draw's successors.
using Route = std::function<Index(Index node)>;
constexpr Index spread = no_index;

// With `counts_paths` every edge weighs 1.
Mass flow(const Arena& arena, const Mass& mass, const Route& route, bool counts_paths = false);

// Down to the endings.
Mass flow(const Arena& arena, const Mass& mass, const Decisions& decisions);

// The runs that follow a word, held where they end or meet their next choice.
struct Frontier {
  Mass ended, choosing;
  bool counts_paths = false;

  static Frontier start(const Arena& arena, bool counts_paths = false);
  Frontier after(const Arena& arena, char letter) const;
};

// Down to the endings under a word. Past its end the left branch is taken.
Mass outcome_of(const Arena& arena, const std::string& word);

// Orders the open runs of frontiers so that each comes after those that it leads to.
struct HighestNodeLast {
  bool operator()(const Mass& a, const Mass& b) const;
};

// Cuts the word, or extends it with L, to where no run under it meets another choice. The weights play no part.
std::string fully_acted(const Arena& arena, const std::string& word);

}  // namespace surely::delays
