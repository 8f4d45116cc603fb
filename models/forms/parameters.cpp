#include "models/forms/parameters.hpp"

#include <algorithm>

namespace surely {

Index Parameters::find(const std::string& name) const {
  const auto found = std::ranges::find(ranges, name, &ParameterRange::name);
  return found == ranges.end() ? no_index : static_cast<Index>(found - ranges.begin());
}

// Positive multiples of one function share its symbol.
Coefficient Parameters::coefficient(const RationalFunction& weight) {
  const Rational scale = weight.numerator().unit().abs();
  const auto [entry, is_new] = symbols_.try_emplace(weight / scale, static_cast<Index>(functions_.size()));
  if (is_new) functions_.push_back(entry->first);
  ensure(vanishes.empty() || !is_new, "dropping rules uncovers no new weight");
  if (!vanishes.empty() && vanishes[entry->second]) return {0};
  return {.weight = scale, .symbol = entry->second};
}

void Parameters::note_divisor(const Polynomial& divisor) {
  if (divisor.constant()) return;
  const Polynomial primitive = divisor.primitive();
  if (std::ranges::find(divisors_, primitive) == divisors_.end()) divisors_.push_back(primitive);
}

}  // namespace surely
