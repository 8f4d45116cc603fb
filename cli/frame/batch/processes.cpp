#include "cli/frame/batch/processes.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <map>
#include <vector>

#include "cli/frame/signals.hpp"
#include "support/errors.hpp"

namespace surely::batch {
namespace {

// One direction of output, from a child to its parent.
struct Pipe {
  std::array<int, 2> ends{-1, -1};
  std::string text;

  Pipe() = default;
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;
  ~Pipe() {
    shut(0);
    shut(1);
  }

  void shut(int end) {
    if (ends[end] >= 0) close(ends[end]);
    ends[end] = -1;
  }

  void read_some() {
    std::array<char, 1 << 16> block;
    const ssize_t count = read(ends[0], block.data(), block.size());
    if (count > 0) text.append(block.data(), count);
    if (count == 0 || (count < 0 && errno != EINTR)) shut(0);
  }
};

class Child {
 public:
  Pipe out, err;

  // A child neither returns nor unwinds into the code of its parent.
  bool start(const std::function<int()>& work) noexcept {
    if (pipe(out.ends.data()) != 0 || pipe(err.ends.data()) != 0 || (process_ = fork()) < 0) return false;
    if (process_ == 0) {
      prctl(PR_SET_PDEATHSIG, SIGTERM);
      dup2(out.ends[1], STDOUT_FILENO);
      dup2(err.ends[1], STDERR_FILENO);
      _exit(work());
    }
    out.shut(1);
    err.shut(1);
    return true;
  }

  ~Child() { interrupt(); }

  void interrupt() {
    if (process_ > 0 && !was_told_) kill(process_, SIGTERM);
    was_told_ = true;
  }

  bool has_ended() const { return out.ends[0] < 0 && err.ends[0] < 0; }

  Finished finish() {
    int status = 0;
    waitpid(process_, &status, 0);
    process_ = -1;
    const int signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    return {signal ? 128 + signal : WEXITSTATUS(status), signal, std::move(out.text), std::move(err.text)};
  }

 private:
  pid_t process_ = -1;
  bool was_told_ = false;
};

void read_output(std::map<std::size_t, Child>& running) {
  constexpr int milliseconds = 100;  // then the caller looks for an interrupt
  std::vector<Pipe*> pipes;
  for (auto& [index, child] : running) pipes.insert(pipes.end(), {&child.out, &child.err});
  std::vector<pollfd> watched;
  for (const Pipe* pipe : pipes) watched.push_back({pipe->ends[0], POLLIN, 0});
  if (poll(watched.data(), watched.size(), milliseconds) <= 0) return;
  for (std::size_t i = 0; i < pipes.size(); ++i) {
    if (watched[i].revents != 0) pipes[i]->read_some();
  }
}

}  // namespace

std::size_t run_in_processes(std::size_t count, std::size_t at_once, const std::function<int(std::size_t)>& work,
                             const std::function<void(std::size_t, const Finished&)>& take) {
  std::signal(SIGCHLD, SIG_DFL);  // were it ignored, the exit statuses would be lost
  catch_interrupts();
  std::map<std::size_t, Child> running;
  std::map<std::size_t, Finished> waiting;
  std::size_t started = 0;
  for (std::size_t taken = 0; taken < (was_interrupted() ? started : count);) {
    while (started < count && running.size() < at_once && !was_interrupted()) {
      if (running[started].start([&] { return work(started); })) {
        ++started;
        continue;
      }
      if (running.size() == 1) throw LimitReached(fmt::format("cannot start a job: {}", std::strerror(errno)));
      running.erase(started);
      at_once = running.size();  // the system allows no more
    }
    read_output(running);
    for (auto child = running.begin(); child != running.end();) {
      if (was_interrupted()) child->second.interrupt();
      const bool has_ended = child->second.has_ended();
      if (has_ended) waiting[child->first] = child->second.finish();
      child = has_ended ? running.erase(child) : std::next(child);
    }
    for (; waiting.contains(taken); ++taken) take(taken, waiting.extract(taken).mapped());
  }
  return started;
}

}  // namespace surely::batch
