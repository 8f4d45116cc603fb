#include "cli/frame/arguments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "models/text/encoding.hpp"
#include "models/text/source.hpp"
#include "support/text.hpp"

namespace surely {
namespace {

bool has_huge_exponent(std::string_view text) {
  for (std::size_t at = 0; (at = text.find_first_of("eE", at + 1)) != std::string_view::npos;) {
    if (!is_digit(text[at - 1])) continue;
    const std::string rest(text.substr(at + 1));
    const long long exponent = std::strtoll(rest.c_str(), nullptr, 10);
    if (exponent > Rational::max_exponent || exponent < -Rational::max_exponent) return true;
  }
  return false;
}

[[noreturn]] void refuse(const std::string& name, const std::string& wanted, const std::string& given) {
  throw InputError(fmt::format("--{} takes {}, not '{}'", name, wanted, given));
}

[[noreturn]] void refuse_number(const std::string& name, const std::string& wanted, const std::string& given) {
  if (has_huge_exponent(given))
    throw InputError(fmt::format("an exponent in --{} is beyond the limit of {}", name, Rational::max_exponent));
  refuse(name, wanted, given);
}

}  // namespace

std::string plain(const std::string& value) { return respelled(Source("the command line", value).text()); }

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts(1);
  for (const char c : text) {
    if (c == separator) {
      parts.emplace_back();
    } else {
      parts.back() += c;
    }
  }
  return parts;
}

std::vector<std::string> Arguments::texts(const std::string& name) const {
  return has(name) ? options.at(name) : std::vector<std::string>{};
}

std::optional<std::string> Arguments::text(const std::string& name) const {
  if (!has(name)) return {};
  return options.at(name).back();
}

std::optional<Rational> Arguments::rational(const std::string& name) const {
  if (!has(name)) return {};
  auto value = Rational::parse(plain(*text(name)));
  if (!value) refuse_number(name, "a number such as 20, 2.5 or 35/2", *text(name));
  return value;
}

std::optional<slong> Arguments::integer(const std::string& name, slong least, slong greatest) const {
  if (!has(name)) return {};
  const auto value = Rational::parse(plain(*text(name)));
  if (!value || !value->is_integer() || *value < least || *value > greatest) {
    refuse_number(name, fmt::format("a whole number from {} to {}", least, greatest), *text(name));
  }
  return value->numerator().small();
}

std::optional<Threshold> Arguments::threshold(const std::string& name) const {
  if (!has(name)) return {};
  auto value = Threshold::parse(plain(*text(name)));
  if (!value) refuse_number(name, "a relation and a number, such as '>= 1/2'", *text(name));
  return value;
}

std::string Arguments::choice(const std::string& name, const std::vector<std::string>& allowed) const {
  std::string value = text(name).value_or(allowed.front());
  if (std::ranges::find(allowed, value) != allowed.end()) return value;
  std::string wanted = allowed.front();
  for (std::size_t i = 1; i < allowed.size(); ++i) wanted += (i + 1 == allowed.size() ? " or " : ", ") + allowed[i];
  refuse(name, wanted, value);
}

std::map<std::string, Rational> Arguments::assignments(const std::string& name) const {
  std::map<std::string, Rational> result;
  for (const std::string& given : texts(name)) {
    for (const std::string& item : split(plain(given), ',')) {
      const std::size_t equals = item.find('=');
      std::string key = item.substr(0, equals);
      std::erase(key, ' ');
      const auto value = equals == std::string::npos ? std::nullopt : Rational::parse(item.substr(equals + 1));
      if (key.empty() || !value) refuse_number(name, "a name and a number, such as p=2/3", given);
      if (!result.emplace(key, *value).second) throw InputError(fmt::format("--{} gives '{}' twice", name, key));
    }
  }
  return result;
}

engine::Limits Arguments::limits() const {
  const auto positive = [&](const std::string& name) -> std::optional<double> {
    const auto value = rational(name);
    if (value && value->sign() <= 0) throw InputError(fmt::format("--{} takes a positive number", name));
    return value ? std::optional(value->approximate()) : std::nullopt;
  };
  return {positive("timeout"), positive("memory")};
}

}  // namespace surely
