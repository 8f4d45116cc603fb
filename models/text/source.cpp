#include "models/text/source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <mutex>

#include "models/text/encoding.hpp"

namespace surely {
namespace {

constexpr std::size_t max_warnings = 50;
std::mutex warning_mutex;

std::string read_bytes(const std::string& path) {
  const auto failure = [&] { return InputError(fmt::format("cannot read '{}': {}", path, std::strerror(errno))); };
  const auto close = [](std::FILE* file) { return file == stdin ? 0 : std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(path == "-" ? stdin : std::fopen(path.c_str(), "rb"), close);
  if (!file) throw failure();

  std::string bytes;
  std::array<char, 1 << 16> block;
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    bytes.append(block.data(), count);
    if (bytes.size() > Source::max_bytes) {
      throw InputError(fmt::format("'{}' is larger than the limit of {} MB", path, Source::max_bytes >> 20));
    }
  }
  if (std::ferror(file.get())) throw failure();
  return bytes;
}

// Edits of one letter, or swaps of two, that turn a into b. Case does not count.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  const auto same = [](unsigned char x, unsigned char y) { return std::tolower(x) == std::tolower(y); };
  std::vector table(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      std::size_t& best = table[i][j] = std::max(i, j);
      if (i == 0 || j == 0) continue;
      best = std::min({table[i - 1][j] + 1, table[i][j - 1] + 1, table[i - 1][j - 1] + !same(a[i - 1], b[j - 1])});
      if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1])) {
        best = std::min(best, table[i - 2][j - 2] + 1);
      }
    }
  }
  return table.back().back();
}

}  // namespace

Source::Source(std::string name, std::string_view bytes) : anchors_{{0, 0, 0}} {
  auto decoded = decode_text(bytes);
  if (!decoded) throw InputError(fmt::format("'{}' is not a text file", name));
  File& file = files_.emplace_back(File{std::move(name), std::move(*decoded), {0}});
  text_ = file.original;
  for (std::size_t at = 0; (at = text_.find('\n', at)) != std::string::npos;)
    file.line_starts.push_back(static_cast<Offset>(++at));
}

Source Source::read(const std::string& path) {
  Source source(path == "-" ? "<stdin>" : path, read_bytes(path));
  if (path != "-") source.paths_.push_back(path);
  return source;
}

Source::Anchor Source::origin(Offset offset) const {
  const Anchor& anchor = *std::prev(std::ranges::upper_bound(anchors_, offset, {}, &Anchor::offset));
  const std::size_t original = anchor.original + (offset - anchor.offset);
  return {offset, anchor.file, static_cast<Offset>(std::min(original, files_[anchor.file].original.size()))};
}

void Source::splice(Offset begin, Offset end, const Source& included) {
  if (text_.size() + included.text_.size() > max_bytes) {
    fail(begin, fmt::format("with this file included, the text passes the limit of {} MB", max_bytes >> 20));
  }

  // The anchors before the gap, those of the included text, and those after it, moved.
  const auto new_end = static_cast<Offset>(begin + included.text_.size());
  std::vector<Anchor> anchors;
  for (const Anchor& anchor : anchors_) {
    if (anchor.offset < begin) anchors.push_back(anchor);
  }
  for (const Anchor& anchor : included.anchors_) {
    anchors.push_back({anchor.offset + begin, anchor.file + static_cast<Offset>(files_.size()), anchor.original});
  }
  anchors.push_back({new_end, origin(end).file, origin(end).original});
  for (const Anchor& anchor : anchors_) {
    if (anchor.offset > end) anchors.push_back({anchor.offset - end + new_end, anchor.file, anchor.original});
  }

  anchors_ = std::move(anchors);
  files_.insert(files_.end(), included.files_.begin(), included.files_.end());
  paths_.insert(paths_.end(), included.paths_.begin(), included.paths_.end());
  text_.replace(begin, end - begin, included.text_);
}

Place Source::place(Offset offset) const {
  const Anchor anchor = origin(offset);
  const File& file = files_[anchor.file];
  const auto next_line = std::ranges::upper_bound(file.line_starts, anchor.original);
  const Offset start = *std::prev(next_line);
  const std::string_view rest = std::string_view(file.original).substr(start);
  const auto before =
      std::ranges::count_if(rest.substr(0, anchor.original - start), [](char c) { return (c & 0xC0) != 0x80; });
  return {file.name, static_cast<std::size_t>(next_line - file.line_starts.begin()),
          static_cast<std::size_t>(before) + 1, std::string(rest.substr(0, rest.find('\n')))};
}

void Source::fail(Offset offset, std::string message, std::vector<std::string> notes) const {
  throw InputError(Diagnostic{std::move(message), place(offset), std::move(notes)});
}

bool Source::has_warned(Offset offset) const {
  const std::lock_guard lock(warning_mutex);
  return warnings_.size() >= max_warnings || warned_.contains(offset);
}

void Source::warn(Offset offset, std::string message) const {
  const std::lock_guard lock(warning_mutex);
  if (warnings_.size() >= max_warnings) return;
  warned_.insert(offset);
  Place where = place(offset);
  const auto repeats = [&](const Diagnostic& old) { return old.message == message && old.place->line == where.line; };
  if (std::ranges::none_of(warnings_, repeats)) warnings_.push_back({std::move(message), std::move(where), {}});
}

std::string suggestion(std::string_view name, const std::vector<std::string>& candidates) {
  constexpr std::size_t longest = 64;
  if (name.size() > longest) return "";
  std::size_t least = name.size() / 3 + 1;
  std::string result;
  for (const std::string& candidate : candidates) {
    const std::size_t distance = candidate.size() > longest ? least : edit_distance(name, candidate);
    if (distance < least) {
      least = distance;
      result = fmt::format("; did you mean '{}'?", candidate);
    }
  }
  return result;
}

}  // namespace surely
