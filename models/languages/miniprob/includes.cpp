#include "models/languages/miniprob/includes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "models/languages/miniprob/expression_parser.hpp"

namespace surely::miniprob {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t max_include_depth = 64;
constexpr std::size_t max_includes = 1000;

struct Include {
  Offset begin, end;
  std::string path;
};

std::vector<Include> find_includes(const Source& source) {
  std::vector<Include> found;
  if (source.text().find("include") == std::string::npos) return found;
  for (Scanner scanner(source, lexicon()); !scanner.at_end();) {
    const Offset begin = scanner.offset();
    if (scanner.peek_name().empty()) {
      scanner.seek(begin + 1);
    } else if (scanner.name("a name") == "include" && scanner.accept("=") && scanner.at("\"")) {
      const Offset opening = scanner.offset();
      std::string path = scanner.quoted();
      std::string written = source.as_written(opening + 1, scanner.previous_end() - 1);
      std::error_code missing;
      if (const fs::path folder = fs::path(source.name()).parent_path();
          !fs::exists(folder / path, missing) && fs::exists(folder / written, missing))
        path = std::move(written);  // its name has a dash or a quote that was respelled
      scanner.expect(";");
      found.push_back({begin, scanner.previous_end(), std::move(path)});
    }
  }
  return found;
}

Source read_included(const Source& source, const Include& include, const std::vector<fs::path>& open) {
  const fs::path path = fs::path(source.name()).parent_path() / include.path;
  std::error_code missing;
  if (std::ranges::any_of(open, [&](const fs::path& outer) { return fs::equivalent(outer, path, missing); })) {
    source.fail(include.begin, fmt::format("'{}' includes itself", include.path));
  }
  if (!fs::is_regular_file(path, missing))
    source.fail(include.begin, fmt::format("there is no file '{}' to include", path.string()));
  try {
    return Source::read(path == "-" ? "./-" : path.string());
  } catch (const InputError& error) {
    source.fail(include.begin, error.what());
  }
}

void expand(Source& source, std::vector<fs::path> open, std::size_t& count) {
  open.emplace_back(source.name());
  std::ptrdiff_t shift = 0;
  for (Include& include : find_includes(source)) {
    include.begin = static_cast<Offset>(include.begin + shift);
    include.end = static_cast<Offset>(include.end + shift);
    if (open.size() > max_include_depth || ++count > max_includes) {
      source.fail(include.begin, fmt::format("the limit is {} includes, {} deep", max_includes, max_include_depth));
    }
    Source included = read_included(source, include, open);
    expand(included, open, count);
    // A last line without a line end may be a comment, which must not swallow what follows.
    const auto size = static_cast<Offset>(included.text().size());
    included.splice(size, size, Source(included.name(), "\n"));
    source.splice(include.begin, include.end, included);
    shift += std::ssize(included.text()) - (include.end - include.begin);
  }
}

}  // namespace

void expand_includes(Source& source) {
  std::size_t count = 0;
  expand(source, {}, count);
}

}  // namespace surely::miniprob
