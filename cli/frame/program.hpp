// From main's arguments to a running command: options, help, version and usage errors.
#pragma once

#include <string>
#include <vector>

#include "cli/frame/invocation.hpp"

namespace surely {

struct Program {
  std::string name;
  // The first has an empty name, and runs when the call names no command.
  std::vector<Command> commands;
};

const std::vector<Option>& common_options();
std::vector<Option> options_of(const Command& command);  // its own, and the common ones

int run_program(const Program& program, int argc, char** argv);

}  // namespace surely
