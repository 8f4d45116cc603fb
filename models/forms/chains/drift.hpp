// Decides in polynomial time whether a group of a one-counter chain returns (Brazdil, Kiefer and Kucera, 2011).
//
// A chain has one counter if the node that follows an exit depends on that exit alone. Its nodes are then the phases of
// a finite Markov chain, whose transitions change the counter. Take a group with a cycle through an entry, so that its
// counter can grow without bound, and let every group that it moves to return. It diverges exactly if that entry is a
// recurrent phase, and the counter grows on average between two visits. With a mean of 0, its expected time is
// infinite.
#pragma once

#include <optional>

#include "models/forms/chains/chain.hpp"

namespace surely {

enum class Drift { transient, negative, zero, positive };

constexpr std::size_t max_dense_phases = 3000;  // left after sparse elimination

// For such a group, ascending. Nothing if what it reaches is more than one counter, or has too many phases.
std::optional<Drift> counter_drift(const Chain& chain, std::span<const Node> group);

}  // namespace surely
