// The part of a tree stack that is a pushdown automaton in disguise. If a node is never entered twice, and neither is
// any node above it, then going up is a call and coming down is its return. That part is a chain, and so has every
// method that needs a chain, whichever language it was written in.
#pragma once

#include "models/languages/ptsv/treestack/machine.hpp"

namespace surely::ptsv {

constexpr Index terminated = no_index;  // as the state in which a node is left

struct PushdownPart {
  KeyTable entries;  // a symbol and the state that enters a new node of it; entry i is node i of the chain
  std::shared_ptr<const Chain> chain;
  std::map<Node, Index> exit_states;
};

// From these entries the machine must reach no other, and it must enter none of their nodes again.
PushdownPart pushdown_part(const SharedMachine& machine, KeyTable entries);

}  // namespace surely::ptsv
