// Runs independent pieces of work on the threads that --threads allows.
#pragma once

#include <cstddef>
#include <functional>

namespace surely {

void set_thread_count(unsigned count);  // 0 for every core, which is the default
unsigned thread_count();

// Calls work(i) for each i below count, in any order. If calls throw, the exception of the least i is rethrown,
// so the outcome does not depend on the thread count. A call from inside `work` runs on its own thread alone.
// Starting the threads costs some tens of microseconds.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work);

}  // namespace surely
