// Shares the components of a system among threads, without planning: in the bottom-up order, most inputs of a component
// stand just before it or far back. Each thread takes a stretch, and puts off a component that waits for another
// thread.
#pragma once

#include <functional>

#include "models/forms/equations/system.hpp"

namespace surely {

// Calls solve(component, worker) once for each component from `first` up to `end`, after the calls for its inputs.
// Calls that overlap have different workers, all below thread_count(). A stretch has about `grain` variables.
void for_each_bottom_up(const System& system, Index first, Index end, Index grain,
                        const std::function<void(Index component, unsigned worker)>& solve);

}  // namespace surely
