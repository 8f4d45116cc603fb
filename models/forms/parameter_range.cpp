#include "models/forms/parameter_range.hpp"

#include <fmt/core.h>

namespace surely {

bool ParameterRange::admits(const Rational& value) const {
  return (includes_lower ? lower <= value : lower < value) && (includes_upper ? value <= upper : value < upper);
}

std::string ParameterRange::interval() const {
  return fmt::format("{}{}, {}{}", includes_lower ? '[' : '(', lower.str(), upper.str(), includes_upper ? ']' : ')');
}

}  // namespace surely
