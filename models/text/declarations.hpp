// What the text formats for automata have in common: a first line with a version, and names that are declared first.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "models/text/scanner.hpp"
#include "support/graph.hpp"

namespace surely {

// Reads "KEYWORD 1;".
void expect_format(Scanner& in, std::string_view keyword);

// Fails at a word that is none of these, and says which one may be meant.
[[noreturn]] void expected_one_of(const Scanner& in, const std::vector<std::string>& words);

// The declared names of one kind, numbered in order.
class Names {
 public:
  explicit Names(std::string kind) : kind_(std::move(kind)) {}

  void predefine(const std::string& name);
  Index declare(Scanner& in);
  void declare_list(Scanner& in);  // "a, b, c"
  Index use(Scanner& in) const;
  std::vector<Index> use_list(Scanner& in) const;

  Index size() const { return static_cast<Index>(names_.size()); }
  const std::string& operator[](Index index) const { return names_[index]; }
  Offset offset(Index index) const { return offsets_[index]; }  // of its declaration

 private:
  std::string kind_;
  std::vector<std::string> names_;
  std::vector<Offset> offsets_;
  std::map<std::string, Index, std::less<>> numbers_;
};

}  // namespace surely
