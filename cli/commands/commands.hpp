// The commands of `surely`. Each turns its options into a question for the engine.
#pragma once

#include "cli/frame/invocation.hpp"

namespace surely {

Command header_command();  // what runs when no command is named

// Recursive models.
Command termination_command();
Command posterior_command();
Command check_command();
Command convert_command();

// Programs with delays.
Command deadline_command();
Command curve_command();

// Either kind.
Command simulate_command();
Command regions_command();

// Real algebra.
Command roots_command();
Command decide_command();

}  // namespace surely
