// The options of one call, read as the types that commands need. A malformed value is an InputError naming the option.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "engine/context.hpp"

namespace surely {

struct Option {
  std::string name;   // without its dashes
  std::string value;  // what help shows after it, such as "FILE"; empty for a flag
  std::string help;
  bool repeatable = false;
  bool is_output = false;  // it names a file that an answer always fills

  static Option output(std::string name, std::string value, std::string help) {
    return {std::move(name), std::move(value), std::move(help), false, true};
  }
  bool names_file() const { return value.starts_with("FILE"); }
};

struct Arguments {
  std::vector<std::string> operands;
  std::map<std::string, std::vector<std::string>> options;

  bool has(const std::string& name) const { return options.contains(name); }
  std::vector<std::string> texts(const std::string& name) const;
  std::optional<std::string> text(const std::string& name) const;
  std::optional<Rational> rational(const std::string& name) const;
  std::optional<slong> integer(const std::string& name, slong least, slong greatest) const;
  std::optional<Threshold> threshold(const std::string& name) const;
  // One of `allowed`; the first if the option is absent.
  std::string choice(const std::string& name, const std::vector<std::string>& allowed) const;
  // From values such as "p=1/2" or "p=1/2,q=1".
  std::map<std::string, Rational> assignments(const std::string& name) const;

  int digits() const { return static_cast<int>(integer("digits", 1, engine::Question::max_digits).value_or(12)); }
  int threads() const { return static_cast<int>(integer("threads", 1, 4096).value_or(0)); }  // 0 for every core
  engine::Limits limits() const;
};

std::string plain(const std::string& value);  // with what was pasted from a paper spelled in ASCII, as in a file
std::vector<std::string> split(std::string_view text, char separator);

}  // namespace surely
