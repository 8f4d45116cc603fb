// What a program says about itself, all made from its table of commands.
#pragma once

#include "cli/frame/program.hpp"

namespace surely {

std::string help(const Program& program, const Command& command);
std::string man_page(const Program& program);
std::string bash_completion(const Program& program);

}  // namespace surely
