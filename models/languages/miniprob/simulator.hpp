// Runs a MiniProb program one instruction at a time, with a real stack and every variable.
#pragma once

#include "models/languages/miniprob/program.hpp"

namespace surely::miniprob {

Simulator make_simulator(const Program& program, const std::vector<Atom>& atoms);

}  // namespace surely::miniprob
