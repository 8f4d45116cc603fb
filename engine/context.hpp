// The caller's hold on a running question: its limits, a way to stop it, what is proved so far, and its warnings.
#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "engine/answer.hpp"

namespace surely::engine {

struct Limits {
  std::optional<double> seconds = {}, megabytes = {};  // the memory is that of the whole process
};

class Context {
 public:
  // It runs every few milliseconds on a thread of its own. It may show the progress, and may stop the work.
  using Watcher = std::function<void(Context& context, double seconds)>;

  explicit Context(Limits given = {}, Watcher watcher = {}) : limits(given), watcher_(std::move(watcher)) {}

  const Limits limits;

  // Any thread may call these. The first reason stays.
  void stop(std::string reason);
  std::optional<std::string> stop_reason() const;
  const std::atomic<bool>& stop_flag() const { return is_stopped_; }
  Answer proved() const;
  void checkpoint(Answer proved);

  // These belong to the thread that asks. The warnings include those of every source that is kept.
  SharedSource keep(SharedSource source);
  const std::vector<SharedSource>& sources() const { return sources_; }
  void warn(std::string message) { warnings_.push_back({std::move(message), {}, {}}); }
  std::vector<Diagnostic> warnings() const;

  // While one lives, the limits are enforced and the watcher runs. `ask` holds one; an outer one covers more.
  class Watch {
   public:
    explicit Watch(Context& context);
    ~Watch();

   private:
    void run();

    Context& context_;
    std::mutex mutex_;
    std::condition_variable wake_;
    bool is_done_ = false;
    std::thread thread_;
  };

 private:
  Watcher watcher_;
  bool is_watched_ = false;
  std::vector<SharedSource> sources_;
  std::vector<Diagnostic> warnings_;

  mutable std::mutex mutex_;
  std::atomic<bool> is_stopped_ = false;
  std::optional<std::string> stop_reason_;
  Answer proved_;
};

// Throws InputError for a bad model or question. At a limit it gives what is proved, with the reason.
Answer ask(const Question& question, Context& context);

double peak_megabytes();

}  // namespace surely::engine
