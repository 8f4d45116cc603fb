#include "models/text/declarations.hpp"

#include <fmt/core.h>

namespace surely {

void expect_format(Scanner& in, std::string_view keyword) {
  in.expect(keyword);
  const Offset at = in.offset();
  if (!in.at_number()) in.expected("the version of the format, 1");
  if (!in.number().is_one()) in.source().fail(at, fmt::format("only version 1 of the {} format is known", keyword));
  in.expect(";");
}

void expected_one_of(const Scanner& in, const std::vector<std::string>& words) {
  std::string list;
  for (const std::string& word : words) {
    list += fmt::format("{}'{}'", list.empty() ? "" : &word == &words.back() ? " or " : ", ", word);
  }
  const std::string_view found = in.peek_name();
  if (found.empty()) in.expected(list);
  in.fail(fmt::format("expected {}, but found '{}'{}", list, found.substr(0, 60), suggestion(found, words)));
}

void Names::predefine(const std::string& name) {
  numbers_.emplace(name, size());
  names_.push_back(name);
  offsets_.push_back(no_index);
}

Index Names::declare(Scanner& in) {
  const Offset at = in.offset();
  std::string name = in.name("the name of a " + kind_);
  if (!numbers_.emplace(name, size()).second) {
    in.source().fail(at, fmt::format("the {} '{}' is declared twice", kind_, name));
  }
  names_.push_back(std::move(name));
  offsets_.push_back(at);
  return size() - 1;
}

void Names::declare_list(Scanner& in) {
  do {
    declare(in);
  } while (in.accept(","));
}

Index Names::use(Scanner& in) const {
  const Offset at = in.offset();
  const std::string name = in.name("a " + kind_);
  if (const auto found = numbers_.find(name); found != numbers_.end()) return found->second;
  if (!offsets_.empty() && offsets_[0] == no_index) {
    in.seek(at);
    expected_one_of(in, names_);
  }
  in.source().fail(at, fmt::format("no {} '{}' is declared above{}", kind_, name, suggestion(name, names_)));
}

std::vector<Index> Names::use_list(Scanner& in) const {
  std::vector<Index> result{use(in)};
  while (in.accept(",")) result.push_back(use(in));
  return result;
}

}  // namespace surely
