// The product of a chain with a visibly pushdown Buchi automaton, without determinising within frames that return.
//
// All that matters of such a frame is its profile. So the weight of each node and exit is shared out among the
// profiles of the runs between them, which is again a monotone polynomial system. A Safra tree follows only the
// positions that never return. A determinised automaton would have a variable for each tree and each two profiles.
#pragma once

#include "models/logic/automata/vpa.hpp"
#include "models/logic/temporal/property.hpp"

namespace surely {

// Throws AllowanceSpent if the profiles take more than that much work.
Product profile_product(const std::shared_ptr<const Chain>& chain, const Vpa& automaton, std::size_t work);

}  // namespace surely
