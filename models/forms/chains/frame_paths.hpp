// Fills in a path along the moves of a chain with what happens inside the calls that it passes over.
#pragma once

#include "models/forms/chains/chain.hpp"

namespace surely {

// A call is opened if it `matters` and could also end through another exit, and so are such calls within it, to a
// small depth. Each opened call is followed by a shortest way from its entry to the exit that the path takes.
std::vector<Node> with_frames(const Chain& chain, const std::vector<Node>& path,
                              const std::function<bool(Node)>& matters);

}  // namespace surely
