#include "models/forms/parameter_range.hpp"

namespace surely {

bool ParameterRange::admits(const Rational& value) const {
  return (includes_lower ? lower <= value : lower < value) && (includes_upper ? value <= upper : value < upper);
}

Expr ParameterRange::condition() const {
  const std::string brackets{includes_lower ? '[' : '(', includes_upper ? ']' : ')'};
  return Expr::relation(Expr::name(name), "in", Expr::interval(lower, upper, brackets));
}

}  // namespace surely
