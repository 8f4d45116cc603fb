// Runs independent pieces of work on the threads that --threads allows. The threads stay, so a call costs microseconds.
// They are our own because work must inherit the caller's rounding mode, and a library would slow every start.
#pragma once

#include <cstddef>
#include <functional>

namespace surely {

void set_thread_count(unsigned count);  // 0 for every core, which is the default
unsigned thread_count();

// Calls work(i) for each i below count, starting them in ascending order, and work(0) on this thread. If calls throw,
// the exception of the least i is rethrown, so the outcome does not depend on the thread count. Calls may nest. A
// thread that waits for its call to end may run work of another, so hold no lock across it.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work);

// For items that take nanoseconds: calls work(begin, end) on ranges of this length, whatever the thread count.
constexpr std::size_t range_length = 4096;
void parallel_ranges(std::size_t count, const std::function<void(std::size_t, std::size_t)>& work);

// Does two jobs, side by side if `size` counts enough items to make that pay.
void side_by_side(std::size_t size, const std::function<void()>& first, const std::function<void()>& second);

// A chore for a thread that has nothing else to do. It may never be done, and must not throw.
void offer(std::function<void()> chore);

bool is_inside_parallel_work();

}  // namespace surely
