// From a MiniProb program to its chain.
#pragma once

#include "models/languages/miniprob/program.hpp"

namespace surely::miniprob {

// With an expression, the outcomes tell apart its values when the entry function returns.
Equations termination_equations(const std::shared_ptr<const Program>& program, const SharedSource& expression);

Chain observed_chain(const std::shared_ptr<const Program>& program, const std::vector<Atom>& atoms);

}  // namespace surely::miniprob
