// Texts of .ptsv models: from their rules alone, and at random.
#pragma once

#include <random>
#include <string>

namespace surely::testing {

// The runs start in state q, with the symbol X, and with the memory m.
std::string pbpa(const std::string& rules);
std::string ppda(const std::string& rules);
std::string rptsa(const std::string& rules, const std::string& restriction = "");
std::string pahors(const std::string& types, const std::string& rules);

std::string random_ppda(std::mt19937_64& random);    // over the states q and r, and the symbols X and Y
std::string random_rptsa(std::mt19937_64& random);   // over the states q and r, and the symbols X, Y and Z
std::string random_pahors(std::mt19937_64& random);  // of order 3; its non-terminals include S, X and Y

}  // namespace surely::testing
