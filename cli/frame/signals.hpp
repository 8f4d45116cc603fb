// What reaches the process from outside its work: Ctrl-C, refused memory, and the terminal's progress line.
#pragma once

#include <optional>
#include <string>

namespace surely {

// While it lives, interrupts and allocations that fail in GMP or FLINT wait until a watching thread takes them.
// Threads that start meanwhile inherit this. A signal handler would not do, as it may never run under ThreadSanitizer.
class HeldSignals {
 public:
  HeldSignals();
  ~HeldSignals();

  static std::optional<std::string> take();  // a reason to stop
};

// From this call on, Ctrl-C and SIGTERM only leave a mark.
void catch_interrupts();
bool was_interrupted();

void draw_progress_line(double seconds);  // now and then, and only on a terminal
void clear_progress_line();

}  // namespace surely
