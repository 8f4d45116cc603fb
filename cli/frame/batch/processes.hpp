// Runs pieces of work in child processes, some at once, and hands over their output in the order of the work.
#pragma once

#include <functional>
#include <string>

namespace surely::batch {

struct Finished {
  int status = 0;  // 128 plus the signal, if one ended the process
  int signal = 0;
  std::string out, err;
};

// `work` gives the exit status of its process, and `take` runs in the caller's, which must have a single thread.
// An interrupt is passed to the running children, and no more are started. Gives the number that were.
std::size_t run_in_processes(std::size_t count, std::size_t at_once, const std::function<int(std::size_t)>& work,
                             const std::function<void(std::size_t, const Finished&)>& take);

}  // namespace surely::batch
