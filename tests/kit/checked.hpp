// Puts the answers of end-to-end tests through surely-verify.
#pragma once

#include "tests/kit/run.hpp"

namespace surely::testing {

// If the call, which succeeded, is of a command that has certificates: makes it again for one, and expects the checker
// to accept that and to agree. The plain call stays, since a certificate restricts the solver's methods.
void check_by_certificate(std::vector<std::string> arguments, const std::string& input, const Finished& plain,
                          const std::string& folder);

}  // namespace surely::testing
