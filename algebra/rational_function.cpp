#include "algebra/rational_function.hpp"

#include "support/errors.hpp"

namespace surely {
namespace {

// The polynomial at variable = top / bottom, times bottom to the given power, which is at least its degree.
Polynomial homogenised(const Polynomial& polynomial, Variable variable, const RationalFunction& value, slong power) {
  Polynomial result = 0, scale = 1;
  for (; power >= 0; --power) {
    result = result * value.numerator() + polynomial.coefficient(variable, power) * scale;
    if (power > 0) scale *= value.denominator();
  }
  return result;
}

}  // namespace

RationalFunction::RationalFunction(const Polynomial& numerator, const Polynomial& denominator) {
  ensure(!denominator.is_zero(), "a rational function has a denominator");
  if (numerator.is_zero()) return;
  const Polynomial common = gcd(numerator, denominator);
  const Polynomial rest = *denominator.divided_by(common);
  numerator_ = *numerator.divided_by(common) * (1 / rest.unit());
  denominator_ = rest.primitive();
}

std::string RationalFunction::str(const std::vector<std::string>& names) const {
  return quotient_expr(numerator_, denominator_, Expr::names(names)).str("^");
}

std::optional<RationalFunction> RationalFunction::substitute(Variable variable, const RationalFunction& value) const {
  const slong power = std::max(numerator_.degree(variable), denominator_.degree(variable));
  if (power <= 0) return *this;
  const Polynomial denominator = homogenised(denominator_, variable, value, power);
  if (denominator.is_zero()) return {};
  return RationalFunction(homogenised(numerator_, variable, value, power), denominator);
}

RationalFunction operator+(const RationalFunction& a, const RationalFunction& b) {
  if (a.is_polynomial() && b.is_polynomial()) return a.numerator_ + b.numerator_;
  if (a.denominator_ == b.denominator_) return {a.numerator_ + b.numerator_, a.denominator_};
  return {a.numerator_ * b.denominator_ + b.numerator_ * a.denominator_, a.denominator_ * b.denominator_};
}

RationalFunction operator-(const RationalFunction& a, const RationalFunction& b) {
  RationalFunction negated = b;
  negated.numerator_ = -b.numerator_;
  return a + negated;
}

RationalFunction operator*(const RationalFunction& a, const RationalFunction& b) {
  if (a.is_polynomial() && b.is_polynomial()) return a.numerator_ * b.numerator_;
  return {a.numerator_ * b.numerator_, a.denominator_ * b.denominator_};
}

RationalFunction operator/(const RationalFunction& a, const RationalFunction& b) {
  return {a.numerator_ * b.denominator_, a.denominator_ * b.numerator_};
}

}  // namespace surely
