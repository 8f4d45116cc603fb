#include "engine/context.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <fstream>

namespace surely::engine {
namespace {

// getrusage would count the memory that the parent process had before exec.
double megabytes_of(std::string_view field) {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with(field)) return std::stod(line.substr(field.size())) / 1024;
  }
  return 0;
}

}  // namespace

double peak_megabytes() { return megabytes_of("VmHWM:"); }

void Context::stop(std::string reason) {
  const std::lock_guard lock(mutex_);
  if (!is_stopped_.exchange(true)) stop_reason_ = std::move(reason);
}

std::optional<std::string> Context::stop_reason() const {
  const std::lock_guard lock(mutex_);
  return stop_reason_;
}

Answer Context::proved() const {
  const std::lock_guard lock(mutex_);
  return proved_;
}

void Context::checkpoint(Answer proved) {
  const std::lock_guard lock(mutex_);
  proved_ = std::move(proved);
}

SharedSource Context::keep(SharedSource source) {
  if (source && std::ranges::count(sources_, source) == 0) sources_.push_back(source);
  return source;
}

std::vector<Diagnostic> Context::warnings() const {
  std::vector<Diagnostic> all = warnings_;
  for (const SharedSource& source : sources_) std::ranges::copy(source->warnings(), std::back_inserter(all));
  return all;
}

Context::Watch::Watch(Context& context) : context_(context) {
  if (context.is_watched_ || !(context.watcher_ || context.limits.seconds || context.limits.megabytes)) return;
  thread_ = std::thread([this] { run(); });
  context.is_watched_ = true;
}

Context::Watch::~Watch() {
  if (!thread_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    is_done_ = true;
  }
  wake_.notify_one();
  thread_.join();
  context_.is_watched_ = false;
}

void Context::Watch::run() {
  const auto& [most_seconds, most_megabytes] = context_.limits;
  const auto start = std::chrono::steady_clock::now();
  std::unique_lock lock(mutex_);
  while (!wake_.wait_for(lock, std::chrono::milliseconds(10), [&] { return is_done_; })) {
    const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    if (most_seconds && seconds >= *most_seconds)
      context_.stop(fmt::format("the time limit of {:g} s was reached", *most_seconds));

    // The peak would never fall again, and so would stop every later question of a long process.
    if (most_megabytes && megabytes_of("VmRSS:") >= *most_megabytes)
      context_.stop(fmt::format("the memory limit of {:g} MB was reached", *most_megabytes));
    if (context_.watcher_) context_.watcher_(context_, seconds);
  }
}

}  // namespace surely::engine
