#include "models/languages/ppd/valued_graph.hpp"

#include <atomic>
#include <condition_variable>
#include <deque>
#include <map>
#include <mutex>

#include "models/forms/decisions/waiting.hpp"
#include "support/parallel.hpp"
#include "support/progress.hpp"

namespace surely::delays {
namespace {

// The endings that one thread has found, for any number of threads to value.
class EndingQueue {
 public:
  void push(const Ending& ending) {
    const std::lock_guard lock(mutex_);
    waiting_.push_back(values_.try_emplace(ending).first);
    changed_.notify_one();
  }

  void close(bool drops_the_rest) {
    const std::lock_guard lock(mutex_);
    if (drops_the_rest) waiting_.clear();
    is_closed_ = true;
    changed_.notify_all();
  }

  // Works until the queue is closed and empty.
  void drain(const Rational& bound) {
    for (;;) {
      std::unique_lock lock(mutex_);
      changed_.wait(lock, [&] { return is_closed_ || !waiting_.empty(); });
      if (waiting_.empty()) return;
      auto& [ending, value] = *waiting_.front();
      waiting_.pop_front();
      lock.unlock();
      value.weight = in_time(ending, bound);
      value.ball = value.weight.accurate_ball(first_precision);
    }
  }

  EndingValues valuation_of(const Arena& arena) && {
    std::vector<ExpConstant> weights(arena.first_inner());
    std::vector<Ball> balls(arena.first_inner());
    for (Index node = 1; node < arena.first_inner(); ++node) {
      Value& value = values_.at(arena.ending(node));
      weights[node] = std::move(value.weight);
      balls[node] = std::move(value.ball);
    }
    return {arena, std::move(weights), std::move(balls)};
  }

 private:
  struct Value {
    ExpConstant weight;
    Ball ball;
  };

  std::map<Ending, Value> values_;
  std::deque<std::map<Ending, Value>::iterator> waiting_;
  bool is_closed_ = false;
  std::mutex mutex_;
  std::condition_variable changed_;
};

EndingValues explore(DecisionGraph& graph, const Program& program, const GraphOptions& options, const Rational& bound,
                     const ValuedGraph::Task& meanwhile) {
  const Phase phase("waiting times");
  EndingQueue queue;
  std::atomic<bool> is_explored = false;  // the first thread to arrive explores, so none can wait for nobody
  parallel_for(thread_count(), [&](std::size_t) {
    if (!is_explored.exchange(true)) {
      try {
        graph = decision_graph(program, options, [&](const Ending& ending) { queue.push(ending); });
        queue.close(false);
        meanwhile(graph);
      } catch (...) {
        queue.close(true);
        throw;
      }
    }
    queue.drain(bound);
  });
  return std::move(queue).valuation_of(graph.arena);
}

}  // namespace

ValuedGraph::ValuedGraph(const Program& program, const GraphOptions& options, const Rational& bound,
                         const Task& meanwhile)
    : valuation(explore(graph, program, options, bound, meanwhile)) {}

}  // namespace surely::delays
