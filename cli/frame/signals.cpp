#include "cli/frame/signals.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <chrono>
#include <csignal>

#include "cli/frame/files.hpp"
#include "engine/context.hpp"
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

// GMP and FLINT would abort when the system refuses memory. Here the thread waits for the watching one instead.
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

}  // namespace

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

void draw_progress_line(double seconds) {
  static double next_drawing = 1;
  if (seconds < next_drawing || !takes_escapes(STDERR_FILENO)) return;
  next_drawing = seconds + 0.2;
  line_drawn = true;

  // Wrapping is off meanwhile, so that the line stays one line in a narrow terminal.
  const Statistics now = statistics();
  write_all(STDERR_FILENO,
            fmt::format("\r\033[K\033[?7l{}{} ({:.0f} s, {:.0f} MB)\033[?7h", now.phase.empty() ? "working" : now.phase,
                        now.count ? fmt::format(": {}", now.count) : "", seconds, engine::peak_megabytes()));
}

HeldSignals::HeldSignals() {
  catch_interrupts();
  catch_failed_allocations();
  mask_interrupts(SIG_BLOCK);
}

HeldSignals::~HeldSignals() {
  mask_interrupts(SIG_UNBLOCK);
  for (const int number : interrupt_signals) std::signal(number, SIG_DFL);
}

std::optional<std::string> HeldSignals::take() {
  if (interrupted || take_interrupt()) return "interrupted";
  if (memory_refused) return "the memory ran out";
  return {};
}

}  // namespace surely
