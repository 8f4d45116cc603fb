#include "tests/kit/run.hpp"

#include <doctest/doctest.h>
#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <sstream>

#include "tests/kit/checked.hpp"

namespace surely::testing {
namespace {

struct ScratchFolder {
  std::string path = std::filesystem::temp_directory_path() / "surely-tests-XXXXXX";
  ScratchFolder() {
    if (!mkdtemp(path.data())) throw std::runtime_error("cannot make " + path);
  }
  ~ScratchFolder() { std::filesystem::remove_all(path); }
};

}  // namespace

std::string project_path(const std::string& relative) { return SURELY_SOURCE_DIR "/" + relative; }
std::string built_path(const std::string& program) { return SURELY_BINARY_DIR "/" + program; }

std::string read_file(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path);
  std::ostringstream text;
  text << file.rdbuf();
  return text.str();
}

std::string scratch_path(const std::string& name) {
  static const ScratchFolder folder;
  return folder.path + "/" + name;
}

std::string scratch_file(const std::string& name, const std::string& content) {
  std::ofstream(scratch_path(name), std::ios::binary) << content;
  return scratch_path(name);
}

Finished run(const std::vector<std::string>& command, const std::string& input, const std::string& folder) {
  const std::vector<std::string> streams{scratch_file(".in", input), scratch_file(".out", ""),
                                         scratch_file(".err", "")};
  std::vector<char*> words;
  for (const std::string& word : command) words.push_back(const_cast<char*>(word.c_str()));
  words.push_back(nullptr);
  const pid_t child = fork();
  if (child < 0) throw std::runtime_error("cannot start " + command[0]);
  if (child == 0) {
    for (int stream = 0; stream < 3; ++stream) dup2(open(streams[stream].c_str(), O_RDWR), stream);
    if (chdir(SURELY_SOURCE_DIR) == 0 && chdir(folder.c_str()) == 0) execvp(words[0], words.data());
    _exit(127);
  }
  int status = 0;
  waitpid(child, &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read_file(streams[1]),
          read_file(streams[2])};
}

Finished run_surely(const std::vector<std::string>& arguments, const std::string& input) {
  std::vector<std::string> command{built_path("surely")};
  command.insert(command.end(), arguments.begin(), arguments.end());
  Finished outcome = run(command, input);
  REQUIRE_MESSAGE(outcome.status <= 3, outcome.err);  // no crash and no bug, whatever else the caller looks at
  if (outcome.status == 0) check_by_certificate(arguments, input, outcome, ".");
  return outcome;
}

nlohmann::json ask(std::vector<std::string> arguments, int expected_status) {
  arguments.emplace_back("--json");
  const Finished outcome = run_surely(arguments);
  INFO(nlohmann::json(arguments).dump(), "\n", outcome.out, outcome.err);
  REQUIRE(outcome.status == expected_status);
  return nlohmann::json::parse(outcome.out);
}

Rational bound(const nlohmann::json& number, const char* side) {
  return Rational::parse(number.at(side).get<std::string>()).value();
}

bool encloses(const nlohmann::json& number, const Rational& value) {
  return bound(number, "lower") <= value && value <= bound(number, "upper");
}

double midpoint(const nlohmann::json& number) {
  return ((bound(number, "lower") + bound(number, "upper")) / 2).approximate();
}

}  // namespace surely::testing
