// Replaces each `include = "path";` by that file, which is found relative to the including one.
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "models/languages/miniprob/expression_parser.hpp"
#include "models/text/encoding.hpp"

namespace surely::miniprob {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t max_include_depth = 64;
constexpr std::size_t max_includes = 1000;

struct Include {
  Offset begin, end;
  std::string path;
};

// The path as it is written. Failing that, its backslashes may be no escapes, or it may be pasted from a page.
std::string path_of(const Source& source, const Quotation& quotation) {
  const std::string unescaped = source.text().substr(quotation.begin, quotation.end - quotation.begin);
  for (const std::string& path : {quotation.text, unescaped, respelled(quotation.text)}) {
    if (std::error_code missing; fs::exists(fs::path(source.name()).parent_path() / path, missing)) return path;
  }
  return quotation.text;
}

std::vector<Include> find_includes(const Source& source) {
  std::vector<Include> found;
  if (respelled(source.text()).find("include") == std::string::npos) return found;
  for (Scanner in(source, lexicon()); !in.at_end();) {
    const Offset begin = in.offset();
    if (!in.attempt([&] { return in.accept_all({"include", "="}) && in.at("\""); })) {
      in.skip_token();
      continue;
    }
    std::string path = path_of(source, in.quoted());
    in.expect(";");
    found.push_back({begin, in.previous_end(), std::move(path)});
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
