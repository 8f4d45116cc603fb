#include "solvers/regions/recursive/calculator.hpp"

#include <fmt/core.h>

#include "support/errors.hpp"

namespace surely::regions {

void Calculator::charge(const RationalFunction& a, const RationalFunction& b, double times) {
  if (std::max(a.total_degree(), b.total_degree()) > max_degree) {
    throw LimitReached(fmt::format("a probability is a function of degree above {} in the parameters", max_degree));
  }
  const double words = 1 + static_cast<double>(a.bits() + b.bits()) / 256;
  const double cancelling = a.is_polynomial() && b.is_polynomial() ? 0.02 : 1;
  work_.spend(2 + times * cancelling * words * static_cast<double>(a.size()) * static_cast<double>(b.size()));
}

RationalFunction Calculator::sum(const RationalFunction& a, const RationalFunction& b) {
  if (a.is_zero()) return b;
  charge(a, b, 1);
  return a + b;
}

RationalFunction Calculator::product(const RationalFunction& a, const RationalFunction& b) {
  charge(a, b, 1);
  return a * b;
}

std::optional<RationalFunction> Calculator::substitute(const RationalFunction& f, Variable variable,
                                                       const RationalFunction& value) {
  if (!f.mentions(variable)) return f;
  const auto degree = static_cast<double>(std::max(f.numerator().degree(variable), f.denominator().degree(variable)));
  charge(f, value, degree * degree * degree);
  return f.substitute(variable, value);
}

}  // namespace surely::regions
