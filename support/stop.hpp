// Lets another thread stop a computation. The work looks at a flag wherever it reports progress or shares out work,
// and unwinds from there. One call into FLINT or GMP cannot be interrupted.
#pragma once

#include <atomic>
#include <exception>
#include <utility>

#include "support/idioms.hpp"

namespace surely {

// It is no LimitReached, so that nothing takes it as the cue to try a cheaper method.
class Stopped : public std::exception {};

// While it lives, the work of this thread obeys the flag, and so does all that it hands to other threads.
class StopScope : Pinned {
 public:
  using Flag = const std::atomic<bool>*;  // may be null

  explicit StopScope(Flag flag) : outer_(std::exchange(current_, flag)) {}
  ~StopScope() { current_ = outer_; }

  static Flag current() { return current_; }

 private:
  static inline thread_local Flag current_ = nullptr;
  Flag outer_;
};

inline void stop_if_told() {
  if (StopScope::current() && StopScope::current()->load(std::memory_order_relaxed)) throw Stopped();
}

}  // namespace surely
