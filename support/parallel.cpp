#include "support/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <cfenv>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

#include "support/stop.hpp"

namespace surely {
namespace {

std::atomic<unsigned> requested_threads = 0;
thread_local bool is_inside = false;

// The rounding mode, and whether tiny numbers are flushed to zero.
std::fenv_t floating_point_environment() {
  std::fenv_t environment;
  std::fegetenv(&environment);
  return environment;
}

struct Job {
  const std::function<void(std::size_t)>& work;
  std::atomic<std::size_t> end;  // the count, or the least call that failed
  std::atomic<std::size_t> next = 1;
  StopScope::Flag stop = StopScope::current();
  std::fenv_t environment = floating_point_environment();
  unsigned helpers = 0;  // these two are guarded by the pool
  std::exception_ptr failure = {};
};

class Pool {
 public:
  void run(Job& job) {
    announce([&] { jobs_.push_back(&job); });
    drain(job, 0);
    std::unique_lock lock(mutex_);
    std::erase(jobs_, &job);
    while (job.helpers > 0) {
      if (!help(lock)) wait(lock);
    }
  }

  void offer(std::function<void()> chore) {
    constexpr std::size_t most_kept = 256;
    announce([&] {
      if (chores_.size() == most_kept) chores_.pop_front();
      chores_.push_back(std::move(chore));
    });
  }

 private:
  template <class Change>
  void announce(const Change& change) {
    const std::lock_guard lock(mutex_);
    start_threads();
    change();
    notify();
  }

  void start_threads() {
    try {
      for (; threads_ < thread_count(); ++threads_) std::thread([this, rank = threads_] { serve(rank); }).detach();
    } catch (const std::system_error&) {
      requested_threads = threads_;  // the system grants no more
    }
  }

  void notify() {
    ++changes_;
    changed_.notify_all();
  }

  // Waking a sleeper costs more than many a piece of work, so it watches for a moment first.
  void wait(std::unique_lock<std::mutex>& lock) {
    using Clock = std::chrono::steady_clock;
    const unsigned seen = changes_;
    lock.unlock();
    for (const auto until = Clock::now() + std::chrono::microseconds(300); changes_ == seen && Clock::now() < until;) {
      std::this_thread::yield();
    }
    acquire(lock);
    changed_.wait(lock, [&] { return changes_ != seen; });
  }

  static void acquire(std::unique_lock<std::mutex>& lock) {
    for (int attempt = 0; attempt < 1000; ++attempt) {
      if (lock.try_lock()) return;
    }
    lock.lock();
  }

  void drain(Job& job, std::size_t first) {
    const StopScope scope(job.stop);
    const bool was_inside = std::exchange(is_inside, true);
    for (std::size_t i = first; i < job.end; i = job.next++) {
      try {
        job.work(i);
      } catch (...) {
        const std::lock_guard lock(mutex_);
        if (i < job.end) {
          job.end = i;
          job.failure = std::current_exception();
        }
      }
    }
    is_inside = was_inside;
  }

  // The oldest job is the outermost, and has the largest pieces.
  bool help(std::unique_lock<std::mutex>& lock) {
    const auto found = std::ranges::find_if(jobs_, [](const Job* job) { return job->next < job->end; });
    if (found == jobs_.end()) return false;
    Job& job = **found;
    ++job.helpers;
    lock.unlock();
    const std::fenv_t own = floating_point_environment();
    std::fesetenv(&job.environment);
    drain(job, job.next++);
    std::fesetenv(&own);
    acquire(lock);
    --job.helpers;
    notify();
    return true;
  }

  bool do_chore(std::unique_lock<std::mutex>& lock) {
    if (chores_.empty()) return false;
    const std::function<void()> chore = std::move(chores_.front());
    chores_.pop_front();
    lock.unlock();
    chore();
    acquire(lock);
    return true;
  }

  [[noreturn]] void serve(unsigned rank) {
    for (std::unique_lock lock(mutex_);;) {
      if (rank >= thread_count()) {
        changed_.wait(lock);
      } else if (!help(lock) && !do_chore(lock)) {
        wait(lock);
      }
    }
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  std::atomic<unsigned> changes_ = 0;
  unsigned threads_ = 1;  // with the caller
  std::vector<Job*> jobs_;
  std::deque<std::function<void()>> chores_;
};

// It is never destroyed, since its threads last until the process ends.
Pool& pool() {
  static Pool* const instance = new Pool;
  return *instance;
}

}  // namespace

void set_thread_count(unsigned count) { requested_threads = count; }

unsigned thread_count() {
  static const unsigned cores = std::max(1U, std::thread::hardware_concurrency());
  return requested_threads ? requested_threads.load() : cores;
}

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work) {
  stop_if_told();
  if (count <= 1 || thread_count() == 1) {
    for (std::size_t i = 0; i < count; ++i) work(i);
    return;
  }
  Job job{work, count};
  pool().run(job);
  if (job.failure) std::rethrow_exception(job.failure);
}

void parallel_ranges(std::size_t count, const std::function<void(std::size_t, std::size_t)>& work) {
  stop_if_told();
  if (count <= range_length) return work(0, count);
  parallel_for((count + range_length - 1) / range_length,
               [&](std::size_t i) { work(i * range_length, std::min(count, (i + 1) * range_length)); });
}

void side_by_side(std::size_t size, const std::function<void()>& first, const std::function<void()>& second) {
  if (size > range_length) return parallel_for(2, [&](std::size_t i) { i == 0 ? first() : second(); });
  first();
  second();
}

void offer(std::function<void()> chore) {
  if (thread_count() > 1) pool().offer(std::move(chore));
}

bool is_inside_parallel_work() { return is_inside; }

}  // namespace surely
