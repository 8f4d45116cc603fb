#include "support/progress.hpp"

#include <atomic>
#include <chrono>
#include <mutex>

#include "support/parallel.hpp"
#include "support/stop.hpp"

namespace surely {
namespace {

using Clock = std::chrono::steady_clock;

struct Ledger {
  std::mutex mutex;
  const char* phase = nullptr;
  Clock::time_point since;
  std::atomic<std::size_t> count = 0;
  Statistics totals;
};

Ledger& ledger() {
  static Ledger instance;
  return instance;
}

template <class Value>
Value& entry(std::vector<std::pair<std::string, Value>>& entries, const std::string& name) {
  for (auto& [key, value] : entries) {
    if (key == name) return value;
  }
  return entries.emplace_back(name, Value{}).second;
}

void settle(Ledger& book) {
  const auto now = Clock::now();
  if (book.phase) entry(book.totals.seconds, book.phase) += std::chrono::duration<double>(now - book.since).count();
  book.since = now;
}

const char* enter(const char* phase) {
  if (is_inside_parallel_work()) return nullptr;
  Ledger& book = ledger();
  const std::lock_guard lock(book.mutex);
  settle(book);
  book.count = 0;
  return std::exchange(book.phase, phase);
}

}  // namespace

Phase::Phase(const char* name) {
  stop_if_told();
  outer_ = enter(name);
}

Phase::~Phase() { enter(outer_); }

void note_progress(std::size_t count) {
  stop_if_told();
  ledger().count.store(count, std::memory_order_relaxed);
}

void record_size(const std::string& name, std::size_t size) {
  const std::lock_guard lock(ledger().mutex);
  entry(ledger().totals.sizes, name) = size;
}

Statistics statistics() {
  Ledger& book = ledger();
  const std::lock_guard lock(book.mutex);
  settle(book);
  Statistics result = book.totals;
  result.phase = book.phase ? book.phase : "";
  result.count = book.count;
  return result;
}

}  // namespace surely
