// From a MiniProb program to its chain.
#pragma once

#include "models/languages/miniprob/program.hpp"

namespace surely::miniprob {

Equations termination_equations(const std::shared_ptr<const Program>& program);

// The outcomes tell apart the values of the expression when the entry function returns.
Equations posterior_equations(const std::shared_ptr<const Program>& program, const SharedSource& expression,
                              Version version);

Chain observed_chain(const std::shared_ptr<const Program>& program, const std::vector<Atom>& atoms);

}  // namespace surely::miniprob
