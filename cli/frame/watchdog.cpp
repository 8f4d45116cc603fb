#include "cli/frame/watchdog.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <chrono>
#include <csignal>
#include <fstream>

#include "cli/frame/files.hpp"
#include "support/errors.hpp"
#include "support/progress.hpp"

namespace surely {
namespace {

using namespace std::chrono_literals;

constexpr std::array interrupt_signals{SIGINT, SIGTERM};

std::atomic<bool> interrupted = false;
std::atomic<bool> memory_refused = false;
std::atomic<bool> line_drawn = false;

void on_signal(int /*number*/) { interrupted = true; }

sigset_t interrupts() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : interrupt_signals) sigaddset(&signals, number);
  return signals;
}

void mask_interrupts(int how) {
  const sigset_t signals = interrupts();
  pthread_sigmask(how, &signals, nullptr);
}

bool take_interrupt() {
  const sigset_t signals = interrupts();
  const timespec at_once{};
  return sigtimedwait(&signals, nullptr, &at_once) > 0;
}

// GMP and FLINT would abort when the system refuses memory. Here the thread waits for the watchdog instead.
void* granted(void* memory, std::size_t size) {
  if (memory || size == 0) return memory;
  memory_refused = true;
  std::this_thread::sleep_for(10s);
  std::abort();
}

void catch_failed_allocations() {
  const auto allocate = [](std::size_t size) { return granted(std::malloc(size), size); };
  mp_set_memory_functions(
      allocate, [](void* old, std::size_t, std::size_t size) { return granted(std::realloc(old, size), size); },
      nullptr);
  __flint_set_memory_functions(
      allocate, [](std::size_t count, std::size_t size) { return granted(std::calloc(count, size), count * size); },
      [](void* old, std::size_t size) { return granted(std::realloc(old, size), size); }, std::free);
}

void draw_progress_line(double seconds) {
  const Statistics now = statistics();
  const std::string count = now.count ? fmt::format(": {}", now.count) : "";
  line_drawn = true;
  // Wrapping is off meanwhile, so that the line stays one line in a narrow terminal.
  write_all(STDERR_FILENO, fmt::format("\r\033[K\033[?7l{}{} ({:.0f} s, {:.0f} MB)\033[?7h",
                                       now.phase.empty() ? "working" : now.phase, count, seconds, peak_megabytes()));
}

std::optional<double> positive(const Arguments& arguments, const std::string& name) {
  const auto value = arguments.rational(name);
  if (!value) return {};
  if (value->sign() <= 0) throw InputError(fmt::format("--{} takes a positive number", name));
  return value->approximate();
}

}  // namespace

Limits Limits::from(const Arguments& arguments) {
  return {positive(arguments, "timeout"), positive(arguments, "memory")};
}

// getrusage would count the memory that the parent process had before exec.
double peak_megabytes() {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with("VmHWM:")) return std::stod(line.substr(6)) / 1024;
  }
  return 0;
}

void catch_interrupts() {
  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  for (const int number : interrupt_signals) sigaction(number, &action, nullptr);
}

bool was_interrupted() { return interrupted; }

void clear_progress_line() {
  if (line_drawn.exchange(false)) write_all(STDERR_FILENO, "\r\033[K");
}

// Interrupts stay blocked until the watching thread takes them. A handler may never run under ThreadSanitizer.
Watchdog::Watchdog(const Limits& limits, Stop stop) : stop_(std::move(stop)) {
  catch_interrupts();
  catch_failed_allocations();
  mask_interrupts(SIG_BLOCK);
  thread_ = std::thread([this, limits] { watch(limits); });
}

Watchdog::~Watchdog() {
  mask_interrupts(SIG_UNBLOCK);
  for (const int number : interrupt_signals) std::signal(number, SIG_DFL);
  {
    const std::lock_guard lock(mutex_);
    done_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

void Watchdog::watch(const Limits& limits) {
  const auto start = std::chrono::steady_clock::now();
  double next_drawing = 1;
  std::unique_lock lock(mutex_);
  while (!wake_.wait_for(lock, 10ms, [&] { return done_; })) {
    const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    if (interrupted || take_interrupt()) _exit(stop_("interrupted"));
    if (memory_refused) _exit(stop_("the memory ran out"));
    if (limits.seconds && seconds >= *limits.seconds) {
      _exit(stop_(fmt::format("the time limit of {:g} s was reached", *limits.seconds)));
    }
    if (limits.megabytes && peak_megabytes() >= *limits.megabytes) {
      _exit(stop_(fmt::format("the memory limit of {:g} MB was reached", *limits.megabytes)));
    }
    if (seconds >= next_drawing && takes_escapes(STDERR_FILENO)) {
      draw_progress_line(seconds);
      next_drawing = seconds + 0.2;
    }
  }
}

}  // namespace surely
