// What `surely simulate` does for a program with delays.
#pragma once

#include <vector>

#include "cli/frame/invocation.hpp"

namespace surely {

std::vector<Option> delay_simulation_options();  // besides --runs, --seed, --max-steps and --set

Report simulate_delays(Invocation& call, const SharedSource& source, std::uint64_t runs, std::uint64_t seed,
                       std::uint64_t max_steps);

}  // namespace surely
