// Runs what the manual and --help show, as a reader would type it.
#include <doctest/doctest.h>

#include <filesystem>

#include "cli/frame/arguments.hpp"
#include "tests/kit/checked.hpp"

namespace surely::testing {
namespace {

namespace fs = std::filesystem;
using Lines = std::vector<std::string>;

struct Example {
  std::size_t line;
  std::string command;
  Lines shown;
};

// Without the spaces that end a line, and the empty lines that end the text.
Lines tidied(Lines lines) {
  for (std::string& line : lines) line.erase(line.find_last_not_of(' ') + 1);
  while (!lines.empty() && lines.back().empty()) lines.pop_back();
  return lines;
}

bool is_ours(const std::string& command) {
  return command.starts_with("surely ") || command.starts_with("surely-verify ");
}

std::vector<Example> examples_of(const std::string& page) {
  std::vector<Example> examples;
  bool in_console = false;
  bool in_example = false;
  std::size_t number = 0;
  for (const std::string& line : split(page, '\n')) {
    ++number;
    if (line.starts_with("```")) {
      in_console = line == "```console";
      in_example = false;
    } else if (in_console && line.starts_with("$ ")) {
      in_example = is_ours(line.substr(2));
      if (in_example) examples.push_back({number, line.substr(2), {}});
    } else if (in_example && examples.back().command.ends_with('\\')) {
      examples.back().command += "\n" + line;
    } else if (in_example) {
      examples.back().shown.push_back(line);
    }
  }
  return examples;
}

// A shown line "..." stands for any lines, or none.
bool matches(const Lines& shown, const Lines& printed) {
  std::vector<bool> reached(printed.size() + 1);  // which numbers of printed lines the shown ones so far account for
  reached[0] = true;
  for (const std::string& line : shown) {
    if (line.ends_with("...") && line.find_first_not_of(' ') + 3 == line.size()) {
      std::fill(std::find(reached.begin(), reached.end(), true), reached.end(), true);
      continue;
    }
    for (std::size_t i = printed.size(); i > 0; --i) reached[i] = reached[i - 1] && printed[i - 1] == line;
    reached[0] = false;
  }
  return reached.back();
}

std::string new_folder(const std::string& name) {
  std::string folder = scratch_path("reading " + name);
  fs::create_directory(folder);
  fs::create_directory_symlink(project_path("data"), folder + "/data");
  return folder;
}

Finished type(const std::string& folder, const std::string& command) {
  const auto shell = [&](const std::string& script) {
    return run({"bash", "-c", "PATH=$0:$PATH; exec 2>&1; " + script, built_path("")}, "", folder);
  };
  Finished outcome = shell(command);
  if (outcome.status == 0 && command.starts_with("surely ")) {
    const std::string words = scratch_path("words");
    shell("surely() { printf '%s\\n' \"$@\" >'" + words + "'; exit; }; { " + command + "\n} >/dev/null");
    check_by_certificate(tidied(split(read_file(words), '\n')), "", {}, folder);
  }
  return outcome;
}

// The lines under a heading of --help.
Lines section_of(const std::string& help, const std::string& heading) {
  Lines lines;
  bool is_inside = false;
  for (const std::string& line : split(help, '\n')) {
    if (!line.starts_with("  ")) is_inside = line.starts_with(heading);
    if (line.starts_with("  ") && is_inside) lines.push_back(line.substr(2));
  }
  return lines;
}

TEST_CASE("an ellipsis stands for any lines, and nothing else is forgiven") {
  CHECK(matches({"a", "  ...", "d"}, {"a", "d", "c", "d"}));
  CHECK(matches({"...", "a", "..."}, {"a"}));
  CHECK_FALSE(matches({"a", "...", "c"}, {"a", "c", "d"}));
  CHECK_FALSE(matches({"a"}, {"a", "b"}));
  CHECK_FALSE(matches({"a..."}, {"ab"}));
}

TEST_CASE("the commands of the manual print what it shows") {
  std::vector<fs::path> pages{project_path("README.md")};
  for (const auto& entry : fs::directory_iterator(project_path("docs"))) {
    if (entry.path().extension() == ".md") pages.push_back(entry.path());
  }
  std::size_t count = 0;
  for (const fs::path& page : pages) {
    const std::string folder = new_folder(page.filename());
    for (const Example& example : examples_of(read_file(page))) {
      const Finished outcome = type(folder, example.command);
      const Lines shown = tidied(example.shown);
      INFO(page.string(), ":", example.line, "\n$ ", example.command, "\n", outcome.out);
      // A command shown without its output must just succeed.
      CHECK((shown.empty() ? outcome.status == 0 : matches(shown, tidied(split(outcome.out, '\n')))));
      ++count;
    }
  }
  CHECK(count > 0);
}

TEST_CASE("the examples of --help work") {
  Lines calls;
  for (const std::string& line : section_of(run_surely({"--help"}).out, "Commands")) {
    calls.push_back(line.starts_with("(none)") ? "surely" : "surely " + line.substr(0, line.find(' ')));
  }
  CHECK(calls.size() > 1);
  calls.emplace_back("surely-verify");
  for (const std::string& call : calls) {
    const std::string folder = new_folder(call);
    const Lines examples = section_of(type(folder, call + " --help").out, "Examples");
    CHECK_MESSAGE(!examples.empty(), call);
    for (const std::string& example : examples) {
      const Finished outcome = type(folder, example);
      INFO("$ ", example, "\n", outcome.out);
      CHECK(outcome.status == 0);
    }
  }
}

}  // namespace
}  // namespace surely::testing
