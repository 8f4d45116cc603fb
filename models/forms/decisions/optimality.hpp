// The hints that let a checker confirm, without searching, that no scheduler beats a given one.
// If that one ends in time with probability T0 and fails an observe with V0, another is better exactly if it makes the
// objective T (1 - V0) + T0 V smaller; the sign is reversed for the greatest probability. If V0 = 1 the objective is V.
#pragma once

#include <vector>

#include "algebra/ball.hpp"
#include "support/graph.hpp"

namespace surely::delays {

struct Optimality {
  // What becomes of a prefix of a word. Any larger mark names a split, counting in preorder from `first_reference`,
  // that leaves the same runs open and does at least as well with the others.
  static constexpr Index split = 0, bounded = 1, first_reference = 2;

  std::vector<bool> policy;     // for each choice, ascending: whether the right branch makes the objective least
  std::vector<Index> prefixes;  // only for words: the tree of prefixes in preorder, L before R
  Precision precision = 0;      // at which balls separate most branches
};

}  // namespace surely::delays
