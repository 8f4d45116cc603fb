#include "models/text/declarations.hpp"

#include <fmt/core.h>

namespace surely {

void expect_format(Scanner& in, std::string_view keyword) {
  in.expect(keyword);
  const Offset at = in.offset();
  if (!in.at_number()) in.expected("the version of the format, 1");
  if (!in.number().is_one()) in.fail(at, fmt::format("only version 1 of the {} format is known", keyword));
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

Index Names::intern(const std::string& name, Offset offset) {
  const auto [entry, is_new] = numbers_.try_emplace(name, size());
  if (!is_new) return entry->second;
  names_.push_back(name);
  offsets_.push_back(offset);
  return entry->second;
}

Index Names::find(const std::string& name) const {
  const auto found = numbers_.find(name);
  return found == numbers_.end() ? no_index : found->second;
}

Index Names::declare(Scanner& in) {
  const Offset at = in.offset();
  const std::string name = in.name("the name of a " + kind_);
  if (contains(name)) in.fail(at, fmt::format("the {} '{}' is declared twice", kind_, name));
  return intern(name, at);
}

void Names::declare_list(Scanner& in) {
  do {
    declare(in);
  } while (in.accept(","));
}

Index Names::use(Scanner& in) const {
  const Offset at = in.offset();
  const std::string name = in.name("a " + kind_);
  if (const Index found = find(name); found != no_index) return found;
  if (!offsets_.empty() && is_built_in(0)) {
    in.seek(at);
    expected_one_of(in, names_);
  }
  in.fail(at, fmt::format("no {} '{}' is declared above{}", kind_, name, suggestion(name, names_)));
}

std::vector<Index> Names::use_list(Scanner& in) const {
  std::vector<Index> result{use(in)};
  while (in.accept(",")) result.push_back(use(in));
  return result;
}

}  // namespace surely
