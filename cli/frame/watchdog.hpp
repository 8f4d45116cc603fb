// A thread that watches the clock, the memory and Ctrl-C, and draws the progress line. A running FLINT call
// cannot be cancelled, so at a limit the watchdog prints what is proved and ends the process.
#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "cli/frame/arguments.hpp"

namespace surely {

struct Limits {
  std::optional<double> seconds, megabytes;

  static Limits from(const Arguments& arguments);
};

class Watchdog {
 public:
  using Stop = std::function<int(const std::string& reason)>;  // gives the exit status

  Watchdog(const Limits& limits, Stop stop);
  ~Watchdog();

 private:
  void watch(const Limits& limits);

  Stop stop_;
  std::mutex mutex_;
  std::condition_variable wake_;
  bool done_ = false;
  std::thread thread_;
};

// From this call on, Ctrl-C and SIGTERM only leave a mark.
void catch_interrupts();
bool was_interrupted();

double peak_megabytes();
void clear_progress_line();

}  // namespace surely
