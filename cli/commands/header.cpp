#include "cli/commands/commands.hpp"

namespace surely {

Command header_command() {
  return {"",       "Exact answers about probabilistic programs.",
          {"FILE"}, {},
          {},       [](Invocation&) -> Report {
            throw InputError("name a command; see surely --help"); }};
}

}  // namespace surely
