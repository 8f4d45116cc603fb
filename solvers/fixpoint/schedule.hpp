// An order of components in which independent recursive ones stand side by side, so that threads can share them.
#pragma once

#include "models/equations/system.hpp"

namespace surely {

// Splits the components from `first` up to `end` into waves. An odd wave holds recursive components that need only
// earlier waves. An even one holds the others, to be evaluated in order.
Rows<Index> waves_of(const System& system, Index first, Index end);

}  // namespace surely
