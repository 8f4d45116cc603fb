// Small operations on text.
#pragma once

#include <algorithm>
#include <cctype>
#include <string>
#include <string_view>
#include <vector>

namespace surely {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

inline std::string joined(const std::vector<std::string>& items, std::string_view separator,
                          std::string_view if_none = "") {
  std::string text(items.empty() ? if_none : items[0]);
  for (std::size_t i = 1; i < items.size(); ++i) text.append(separator).append(items[i]);
  return text;
}

inline bool same_but_for_case(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, [](unsigned char x, unsigned char y) { return std::tolower(x) == std::tolower(y); });
}

}  // namespace surely
