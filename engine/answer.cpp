#include "engine/answer.hpp"

#include <algorithm>

namespace surely::engine {

// An unknown number may just be undefined, as a mean is where nothing returns.
bool Answer::falls_short(const Finding& finding) const {
  const Number* number = finding.number();
  if (!number) return !finding.is_known();
  if (exact && std::holds_alternative<Enclosure>(*number)) return true;
  return enclosure_of(*number) && !enclosure_of(*number)->has_digits(digits);
}

bool Answer::is_complete() const {
  return !stopped && !is_open && std::ranges::none_of(findings, [&](const Finding& each) { return falls_short(each); });
}

}  // namespace surely::engine
