#include "solvers/fixpoint/schedule.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>

namespace surely {
namespace {

class Schedule {
 public:
  using Solve = std::function<void(Index, unsigned)>;

  Schedule(const System& system, Index first, Index end, Index grain, const Solve& solve)
      : system_(system), first_(first), grain_(grain), solve_(solve), is_done_(end - first, false) {}

  // Gives whether the threads did most of it.
  bool run(Index begin, Index end) {
    waiting_.resize(end - begin);
    std::iota(waiting_.begin(), waiting_.end(), begin);
    std::size_t before = 0;
    do {
      before = waiting_.size();
      share_out();
    } while (!waiting_.empty() && 4 * waiting_.size() < 3 * before);
    for (const Index component : waiting_) finish(component, 0);
    return 4 * waiting_.size() < 3 * std::size_t{end - begin};
  }

  void finish(Index component, unsigned worker) {
    solve_(component, worker);
    std::atomic_ref(is_done_[component - first_]).store(true, std::memory_order_release);
  }

 private:
  bool is_ready(Index component) {
    bool ready = true;
    system_.for_each_outer_input(component, [&](Variable input) {
      const Index other = system_.component_of(input);
      ready = ready && (other < first_ || std::atomic_ref(is_done_[other - first_]).load(std::memory_order_acquire));
    });
    return ready;
  }

  void share_out() {
    std::vector<std::size_t> borders{0};
    for (std::size_t at = 0, size = 0; at < waiting_.size();) {
      size += system_.components()[waiting_[at++]].size();
      if (size < grain_ && at < waiting_.size()) continue;
      borders.push_back(at);
      size = 0;
    }

    std::atomic<std::size_t> next = 1;
    parallel_for(std::min<std::size_t>(thread_count(), borders.size() - 1), [&](std::size_t worker) {
      for (std::size_t stretch = 0; (stretch = next++) < borders.size();) {
        for (std::size_t at = borders[stretch - 1]; at < borders[stretch]; ++at) {
          if (is_ready(waiting_[at])) finish(std::exchange(waiting_[at], no_index), static_cast<unsigned>(worker));
        }
      }
    });
    std::erase(waiting_, no_index);
  }

  const System& system_;
  Index first_, grain_;
  const Solve& solve_;
  Buffer<bool> is_done_;
  std::vector<Index> waiting_;
};

}  // namespace

// What is put off holds up all above it, so it is caught up after each window. A chain gains nothing from threads, so
// after each window that fails, a longer run is done in order.
void for_each_bottom_up(const System& system, Index first, Index end, Index grain,
                        const std::function<void(Index, unsigned)>& solve) {
  Schedule schedule(system, first, end, grain, solve);
  const std::size_t window = std::size_t{16} * thread_count() * grain;
  const auto after = [&](Index from, std::size_t count) {
    return static_cast<Index>(std::min<std::size_t>(end, from + count));
  };

  for (Index begin = first, failures = 0; begin < end;) {
    const Index stop = after(begin, window);
    failures = schedule.run(begin, stop) ? 0 : failures + 1;
    begin = after(stop, failures * window);
    for (Index component = stop; component < begin; ++component) schedule.finish(component, 0);
  }
}

}  // namespace surely
