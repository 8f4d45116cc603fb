#include "tests/kit/run.hpp"

#include <doctest/doctest.h>
#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>

namespace surely::testing {
namespace {

struct ScratchFolder {
  std::string path = std::filesystem::temp_directory_path() / "surely-tests-XXXXXX";
  ScratchFolder() {
    if (!mkdtemp(path.data())) throw std::runtime_error("cannot make " + path);
  }
  ~ScratchFolder() { std::filesystem::remove_all(path); }
};

Rational bound(const nlohmann::json& number, const char* side) {
  return Rational::parse(number.at(side).get<std::string>()).value();
}

void check_agreement(const nlohmann::json& solved, const nlohmann::json& verified) {
  if (solved.is_array() && solved.size() == verified.size()) {
    for (std::size_t i = 0; i < solved.size(); ++i) check_agreement(solved[i], verified[i]);
  } else if (solved.contains("probability")) {
    check_agreement(solved["probability"], verified.at("probability"));
  } else if (!solved.contains("lower")) {
    CHECK(solved == verified);
  } else if (solved["lower"] != verified.at("lower") && Rational::parse(solved["lower"].get<std::string>())) {
    CHECK(std::max(bound(solved, "lower"), bound(verified, "lower")) <=
          std::min(bound(solved, "upper"), bound(verified, "upper")));
  }
}

// The call is made again, since a certificate restricts the solver's methods and the plain call needs its test too.
void check_certificate(std::vector<std::string> arguments, const nlohmann::json& answer) {
  const auto is_among = [](const std::string& word, const auto& words) { return std::ranges::count(words, word) > 0; };
  const bool is_named = is_among(arguments[0], std::array{"termination", "posterior", "check", "deadline"});
  const std::string model = arguments[is_named];
  if (!std::filesystem::is_regular_file(std::filesystem::path(SURELY_SOURCE_DIR) / model) ||
      is_among("--certificate", arguments))
    return;
  arguments.insert(arguments.end(), {"--certificate", scratch_path(".cert")});
  const Outcome writing = run_surely(arguments);
  const Outcome checking = run({built_path("surely-verify"), model, arguments.back(), "--json"});
  INFO(writing.out, writing.err, checking.out, checking.err);
  REQUIRE(writing.status == 0);
  std::vector<std::string> gaps = nlohmann::json::parse(writing.out).at("not_covered");
  std::erase_if(gaps, [](const std::string& gap) { return gap == "failing_path" || gap == "words"; });
  REQUIRE(checking.status == (gaps.empty() ? 0 : 3));
  const auto verified = nlohmann::json::parse(checking.out);
  for (const auto& [key, value] : answer.items()) {
    const bool is_claim = value == "yes" || value == "no" || value.contains("lower") || value.contains("infinite") ||
                          key == "outcomes" || key == "scheduler";
    if (is_claim && !is_among(key, gaps)) check_agreement(value, verified.at(key));
  }
}

}  // namespace

std::string project_path(const std::string& relative) { return SURELY_SOURCE_DIR "/" + relative; }
std::string built_path(const std::string& program) { return SURELY_BINARY_DIR "/" + program; }

std::string read_file(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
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

Outcome run(const std::vector<std::string>& command, const std::string& input) {
  const std::vector<std::string> streams{scratch_file(".in", input), scratch_file(".out", ""),
                                         scratch_file(".err", "")};
  std::vector<char*> words;
  for (const std::string& word : command) words.push_back(const_cast<char*>(word.c_str()));
  words.push_back(nullptr);
  const pid_t child = fork();
  if (child == 0) {
    for (int stream = 0; stream < 3; ++stream) dup2(open(streams[stream].c_str(), O_RDWR), stream);
    if (chdir(SURELY_SOURCE_DIR) == 0) execvp(words[0], words.data());
    _exit(127);
  }
  int status = 0;
  waitpid(child, &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read_file(streams[1]),
          read_file(streams[2])};
}

Outcome run_surely(std::vector<std::string> arguments, const std::string& input) {
  arguments.insert(arguments.begin(), built_path("surely"));
  return run(arguments, input);
}

nlohmann::json ask(std::vector<std::string> arguments, int expected_status) {
  arguments.emplace_back("--json");
  const Outcome outcome = run_surely(arguments);
  INFO(nlohmann::json(arguments).dump(), "\n", outcome.out, outcome.err);
  REQUIRE(outcome.status == expected_status);
  nlohmann::json answer = nlohmann::json::parse(outcome.out);
  if (expected_status == 0) check_certificate(arguments, answer);
  return answer;
}

bool encloses(const nlohmann::json& number, const Rational& value) {
  return bound(number, "lower") <= value && value <= bound(number, "upper");
}

double midpoint(const nlohmann::json& number) {
  return ((bound(number, "lower") + bound(number, "upper")) / 2).approximate();
}

}  // namespace surely::testing
