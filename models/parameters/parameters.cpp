#include "models/parameters/parameters.hpp"

#include <algorithm>

#include "models/text/arithmetic.hpp"

namespace surely {

Index Parameters::find(const std::string& name) const {
  const auto found = std::ranges::find(ranges, name, &ParameterRange::name);
  return found == ranges.end() ? no_index : static_cast<Index>(found - ranges.begin());
}

std::vector<std::string> Parameters::names() const {
  std::vector<std::string> result;
  for (const ParameterRange& range : ranges) result.push_back(range.name);
  return result;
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

ParameterRange read_range(Scanner& scanner, std::string name) {
  const auto end = [&] {
    return read_arithmetic(scanner).value(scanner.source(), [&](const Arithmetic::Item& item) -> Rational {
      scanner.source().fail(item.offset, "the ends of a range are numbers");
    });
  };
  const Offset start = scanner.offset();
  ParameterRange range{std::move(name), 0, 0, scanner.accept("[")};
  if (!range.includes_lower && !scanner.accept("(")) scanner.expected("a range such as [0, 1] or (0, 1/2]");
  range.lower = end();
  scanner.expect(",");
  range.upper = end();
  range.includes_upper = scanner.accept("]");
  if (!range.includes_upper && !scanner.accept(")")) scanner.expected("']' or ')'");
  if (range.is_empty()) scanner.source().fail(start, "this range is empty");
  return range;
}

}  // namespace surely
