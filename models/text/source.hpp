// The text of a user's file, decoded once for every parser, with the way back to its lines.
#pragma once

#include <cstdint>
#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "support/errors.hpp"

namespace surely {

using Offset = std::uint32_t;  // into Source::text()

class Source {
 public:
  static constexpr std::size_t max_bytes = std::size_t{256} << 20;

  // `bytes` may be UTF-8, UTF-16 or Windows-1252 (which covers Latin-1), with any line ends.
  Source(std::string name, std::string_view bytes);
  static Source read(const std::string& path);  // "-" is standard input

  const std::string& name() const { return files_.front().name; }
  const std::vector<std::string>& paths() const { return paths_; }  // of every file read, included ones too

  // UTF-8 with "\n" line ends, and otherwise as it was written.
  const std::string& text() const { return text_; }

  // Puts another source in place of text()[begin, end). Places within it still name its own file.
  void splice(Offset begin, Offset end, const Source& included);

  Place place(Offset offset) const;
  [[noreturn]] void fail(Offset offset, std::string message, std::vector<std::string> notes = {}) const;

  // Warnings wait here until the caller shows them. One that repeats is kept once. Any thread may warn.
  void warn(Offset offset, std::string message) const;
  bool has_warned(Offset offset) const;  // there, or so often that no more are kept
  const std::vector<Diagnostic>& warnings() const { return warnings_; }

 private:
  struct File {
    std::string name;
    std::string original;  // without what it includes
    std::vector<Offset> line_starts;
  };
  // From `offset` to the next anchor, the text follows the file from `original` byte for byte.
  struct Anchor {
    Offset offset, file, original;
  };

  Anchor origin(Offset offset) const;

  std::vector<File> files_;
  std::vector<std::string> paths_;
  std::vector<Anchor> anchors_;
  std::string text_;
  mutable std::vector<Diagnostic> warnings_;
  mutable std::set<Offset> warned_;
};

// Models keep their source, to locate faults that only exploration finds.
using SharedSource = std::shared_ptr<Source>;

// "; did you mean 'count'?" if a candidate is a likely spelling of the name, and otherwise "".
std::string suggestion(std::string_view name, const std::vector<std::string>& candidates);

template <class Map>
std::vector<std::string> keys_of(const Map& map) {
  std::vector<std::string> keys;
  for (const auto& entry : map) keys.push_back(entry.first);
  return keys;
}

}  // namespace surely
