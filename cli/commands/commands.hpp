// The commands of `surely`, each defined in the file of its name.
#pragma once

#include "cli/frame/invocation.hpp"

namespace surely {

Command header_command();  // what runs when no command is named

// Recursive models.
Command termination_command();
Command posterior_command();
Command check_command();
Command simulate_command();
Command convert_command();

// Programs with delays.
Command deadline_command();
Command curve_command();
Command regions_command();  // for recursive models too

// Real algebra.
Command roots_command();
Command decide_command();

}  // namespace surely
