#include "cli/commands/commands.hpp"
#include "cli/frame/batch/batch.hpp"
#include "cli/frame/program.hpp"

int main(int argc, char** argv) {
  using namespace surely;
  const Program program{"surely",
                        {
                            header_command(),
                            // Recursive models.
                            termination_command(),
                            posterior_command(),
                            check_command(),
                            simulate_command(),
                            convert_command(),

                            // Programs with delays.
                            deadline_command(),
                            curve_command(),
                            regions_command(),

                            // Real algebra.
                            roots_command(),
                            decide_command(),

                            // Any of these, many times.
                            batch_command(),
                        }};
  return run_program(program, argc, argv);
}
