// What the text formats for automata have in common: a first line with a version, and numbered names.
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "models/text/scanner.hpp"
#include "support/rows.hpp"

namespace surely {

// Reads "KEYWORD 1;".
void expect_format(Scanner& in, std::string_view keyword);

// Fails at a word that is none of these, and says which one may be meant.
[[noreturn]] void expected_one_of(const Scanner& in, const std::vector<std::string>& words);

// The names of one kind, numbered as they appear.
class Names {
 public:
  Names() = default;
  explicit Names(std::string kind) : kind_(std::move(kind)) {}

  Index intern(const std::string& name, Offset offset = no_index);  // without an offset, it is built in
  Index find(const std::string& name) const;                        // no_index if it is absent
  bool contains(const std::string& name) const { return numbers_.contains(name); }
  bool is_built_in(Index index) const { return offsets_[index] == no_index; }

  // For a format in which names are declared before they are used.
  Index declare(Scanner& in);
  void declare_list(Scanner& in);  // "a, b, c"
  Index use(Scanner& in) const;
  std::vector<Index> use_list(Scanner& in) const;

  const std::string& kind() const { return kind_; }
  Index size() const { return static_cast<Index>(names_.size()); }
  const std::vector<std::string>& all() const { return names_; }
  const std::string& operator[](Index index) const { return names_[index]; }
  Offset offset(Index index) const { return offsets_[index]; }  // where it first appears

 private:
  std::string kind_;
  std::vector<std::string> names_;
  std::vector<Offset> offsets_;
  std::unordered_map<std::string, Index> numbers_;
};

}  // namespace surely
