// `surely batch`: one command on many inputs or parameter values, each job in a process of its own.
#pragma once

#include "cli/frame/invocation.hpp"

namespace surely {

// It has no `run`: the program finds the command to repeat, and calls run_batch.
Command batch_command();

// Prints a row for each job, and gives the exit status of the one that fared worst.
int run_batch(const Command& repeated, Arguments arguments);

}  // namespace surely
