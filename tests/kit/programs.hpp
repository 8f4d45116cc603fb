// Seeded random MiniProb programs with recursion, loops, arrays, value-result parameters, queries and observations.
#pragma once

#include <random>
#include <string>

namespace surely::testing {

std::string random_recursive_program(std::mt19937_64& random);

}  // namespace surely::testing
