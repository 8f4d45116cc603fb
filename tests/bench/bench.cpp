// surely-bench [SUITE | FOLDER]...   With no arguments, every suite. A folder runs each model in it.
#include "tests/bench/bench.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <map>

namespace surely::bench {
namespace {

namespace fs = std::filesystem;

std::map<std::string, std::function<void()>>& suites() {
  static std::map<std::string, std::function<void()>> all;
  return all;
}

fs::path scratch() { return fs::temp_directory_path() / fmt::format("surely-bench-{}", getpid()); }

Measurement run_once(std::vector<std::string> command) {
  std::vector<char*> words;
  for (std::string& word : command) words.push_back(word.data());
  words.push_back(nullptr);
  const std::string output = write_model("answer.json", "");
  posix_spawn_file_actions_t streams;
  posix_spawn_file_actions_init(&streams);
  posix_spawn_file_actions_addopen(&streams, STDOUT_FILENO, output.c_str(), O_WRONLY, 0);
  posix_spawn_file_actions_addopen(&streams, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  std::fflush(stdout);
  const auto start = std::chrono::steady_clock::now();
  pid_t child = 0;
  const int failure = posix_spawn(&child, words[0], &streams, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&streams);
  if (failure != 0) return {127, 0, 0, nlohmann::json::object()};
  Measurement result;
  waitpid(child, &result.status, 0);
  result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  result.status = WIFEXITED(result.status) ? WEXITSTATUS(result.status) : 128 + WTERMSIG(result.status);
  result.answer = nlohmann::json::parse(std::ifstream(output), nullptr, false);
  if (!result.answer.is_object()) result.answer = nlohmann::json::object();
  result.megabytes = result.answer.value("/stats/peak_megabytes"_json_pointer, 0.0);
  return result;
}

void keep_faster(Measurement& best, Measurement other) {
  if (other.seconds < best.seconds) best = std::move(other);
}

void run_folder(const fs::path& folder) {
  std::vector<fs::path> models;
  for (const auto& entry : fs::recursive_directory_iterator(folder)) {
    if (entry.path().extension() == ".pomc" || entry.path().extension() == ".ptsv") models.push_back(entry.path());
  }
  std::ranges::sort(models);
  for (const fs::path& model : models) print_row(fs::relative(model, folder), measure({model, "--timeout", "60"}));
}

}  // namespace

Suite::Suite(const std::string& name, std::function<void()> run) { suites()[name] = std::move(run); }

std::string write_model(const std::string& name, const std::string& text) {
  fs::create_directories(scratch());
  std::ofstream(scratch() / name) << text;
  return scratch() / name;
}

std::string example(const std::string& name) { return SURELY_SOURCE_DIR "/data/" + name; }

Measurement measure(std::vector<std::string> arguments, const std::string& program) {
  arguments.insert(arguments.begin(), SURELY_BINARY_DIR "/" + program);
  arguments.insert(arguments.end(), {"--json", "--stats"});
  Measurement best = run_once(arguments);
  for (int runs = 1; runs < (best.seconds < 0.1 ? 10 : 3); ++runs) keep_faster(best, run_once(arguments));
  return best;
}

void print_row(const std::string& name, const Measurement& measurement, const std::string& note) {
  const long equations = measurement.answer.value("/stats/sizes/equations"_json_pointer, 0L);
  fmt::print("{:<44} {:>8.3f} s {:>7.1f} MB {:>12}", name, measurement.seconds, measurement.megabytes,
             equations ? fmt::format("{} eq", equations) : "");
  if (measurement.status != 0) fmt::print("  EXIT STATUS {}", measurement.status);
  if (!note.empty()) fmt::print("  {}", note);
  const auto phases = measurement.answer.value("/stats/seconds"_json_pointer, nlohmann::json::object());
  for (const auto& [phase, seconds] : phases.items()) {
    if (seconds >= 0.01) fmt::print("  {} {:.2f}", phase, seconds.get<double>());
  }
  fmt::print("\n");
}

void family(const std::string& name, const std::vector<long>& sizes,
            const std::function<std::vector<std::string>(long size)>& arguments) {
  Measurement before;
  for (const long size : sizes) {
    const Measurement now = measure(arguments(size));
    const bool compare = before.megabytes > 0;
    print_row(fmt::format("{} {}", name, size), now,
              compare ? fmt::format("time x{:.1f}, memory x{:.1f}", now.seconds / before.seconds,
                                    now.megabytes / before.megabytes)
                      : "");
    before = now;
  }
}

void compare_threads(const std::string& name, std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), SURELY_BINARY_DIR "/surely");
  arguments.insert(arguments.end(), {"--json", "--stats", "--threads", ""});
  const auto run_on = [&](const char* threads) {
    arguments.back() = threads;
    return run_once(arguments);
  };
  Measurement single = run_on("1"), both = run_on("2");
  for (int runs = 1; runs < 5; ++runs) {
    keep_faster(single, run_on("1"));
    keep_faster(both, run_on("2"));
  }
  print_row(name + ", one thread", single);
  print_row(name + ", two threads", both, fmt::format("speed x{:.2f}", single.seconds / both.seconds));
}

}  // namespace surely::bench

int main(int argc, char** argv) {
  using namespace surely::bench;
  std::vector<std::string> chosen(argv + 1, argv + argc);
  std::string names;
  for (const auto& [name, run] : suites()) {
    names += " " + name;
    if (argc == 1) chosen.push_back(name);
  }
  for (const std::string& name : chosen) {
    if (suites().contains(name) || fs::is_directory(name)) continue;
    fmt::print(stderr, "surely-bench: '{}' is neither a folder nor one of the suites:{}\n", name, names);
    return 2;
  }
  for (const std::string& name : chosen) {
    fmt::print("== {}\n", name);
    suites().contains(name) ? suites()[name]() : run_folder(name);
  }
  fs::remove_all(scratch());
}
