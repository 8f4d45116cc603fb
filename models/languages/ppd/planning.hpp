// Finds a plan by which a program becomes a chain. With more and more work it tries the states one by one, and then a
// counter among the variables that kept growing. Each failure of a counter tells how to mend its threshold or period.
#pragma once

#include "models/languages/ppd/translation.hpp"

namespace surely::delays {

// `outcomes` is that of a posterior, and otherwise 0.
std::optional<Unfolding> whole_unfolding(Plan plan, Index outcomes, std::size_t work, std::size_t tried = 0);
Unfolding truncated_unfolding(Plan plan, Index outcomes, std::size_t reach);

}  // namespace surely::delays
