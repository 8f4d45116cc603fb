#include "algebra/exponential_roots.hpp"

#include "algebra/exponential_factors.hpp"
#include "algebra/real_algebraic.hpp"
#include "support/errors.hpp"

namespace surely {
namespace {

constexpr Precision stall_accuracy = 128;  // where balls give way to exact tests

// The sign just above (side 1) or just below (side -1) the point, of a function that is not zero.
int sign_beside(ExpPolynomial function, const Rational& point, int side) {
  for (int factor = 1;; factor *= side, function = function.derivative()) {
    if (const int sign = function.sign_at(point)) return sign * factor;
  }
}

// The root of a * e^(r x) + b * e^(s x) or of (a + b x) * e^(r x). Other functions have none.
Expr plain_solution(const ExpPolynomial& function) {
  const auto& parts = function.parts();
  if (parts.size() == 2 && function.degree() == 0) {
    const Rational ratio = -parts[0].polynomial.coefficient(0) / parts[1].polynomial.coefficient(0);
    const Rational rate = parts[1].rate - parts[0].rate;
    const Expr logarithm = Expr::call("log", {std::max(ratio, 1 / ratio)});
    return Expr::sum(
        {(parts[0].offset - parts[1].offset) / rate, Expr::product({Rational(ratio > 1 ? 1 : -1) / rate, logarithm})});
  }
  if (parts.front().rate != parts.back().rate || function.degree() != 1) return {};

  const ExpPolynomial line = function * ExpPolynomial::term(1, 0, 0, -parts.front().rate);
  const ExpConstant slope = line.derivative().at(0);
  const auto& [exponent, coefficient] = slope.terms().front();
  return slope.terms().size() == 1 ? (line.at(0) * ExpConstant::exp(-exponent, -1 / coefficient)).expr()
                                   : Expr::quotient((-line.at(0)).expr(), slope.expr());
}

}  // namespace

// A root at 0 is made exact at once, so that every other one can reach a relative accuracy.
ExpRoot::ExpRoot(std::shared_ptr<const ExpPolynomial> function, Bracket bracket)
    : function_(std::move(function)), bracket_(std::move(bracket)) {
  if (!bracket_.holds(0)) return;
  if (const int sign = function_->sign_at(0)) {
    bracket_.cut(0, sign);
  } else {
    *this = ExpRoot(0);
  }
}

void ExpRoot::refine(Precision accuracy) {
  if (!function_) return;
  bracket_.refine([&](const Rational& x, Precision precision) { return function_->ball(Ball(x, precision)); },
                  accuracy);
}

Ball ExpRoot::ball(Precision precision) const {
  ExpRoot copy = *this;
  copy.refine(precision);
  return function_ ? copy.bracket_.ball(precision) : Ball(lower(), precision);
}

// At a rational root, either every part vanishes or two of them have the same exponent.
std::optional<Rational> ExpRoot::rational() const {
  if (!function_) return lower();
  const auto is_root = [&](const Rational& x) { return bracket_.holds(x) && function_->at(x).is_zero(); };
  const auto& parts = function_->parts();
  for (auto a = parts.begin(); a != parts.end(); ++a) {
    for (auto b = parts.begin(); b->rate != a->rate; ++b) {
      const Rational x = (b->offset - a->offset) / (a->rate - b->rate);
      if (is_root(x)) return x;
    }
  }

  for (const RationalPolynomial& factor : polynomial_content(*function_).factors()) {
    if (factor.degree() != 1) continue;
    const Rational x = -factor.coefficient(0) / factor.coefficient(1);
    if (is_root(x)) return x;
  }
  return {};
}

Number ExpRoot::number(int digits) const {
  if (const auto value = rational()) return Exact::of(*value, digits);
  for (const RationalPolynomial& factor : polynomial_content(*function_).factors()) {
    if (factor(lower()).sign() * factor(upper()).sign() >= 0) continue;
    return RealAlgebraic::root_between(factor, lower(), upper()).exact(digits);
  }
  Enclosure enclosure = enclose([&](Precision precision) { return ball(precision); }, digits);
  Expr closed_form = plain_solution(*function_);
  if (!closed_form) return enclosure;
  return Exact{std::move(enclosure), {}, std::move(closed_form), {}};
}

int ExpRoot::side_of(const Rational& point) const {
  if (!function_) return (lower() - point).sign();
  if (!bracket_.holds(point)) return point <= lower() ? 1 : -1;
  return function_->sign_at(point) * bracket_.sign_below;
}

// A divisor has no other root in the bracket, and this one only as a simple root.
bool ExpRoot::is_root_of_divisor(const ExpPolynomial& divisor) const {
  return sign_beside(divisor, lower(), 1) != sign_beside(divisor, upper(), -1);
}

int ExpRoot::sign_of(const ExpPolynomial& other) const {
  if (!function_ || other.is_zero()) return other.sign_at(lower());
  ExpRoot root = *this;
  for (Precision precision = stall_accuracy / 2;; precision = doubled(precision)) {
    root.refine(precision);
    if (const auto sign = other.ball(root.bracket_.ball(2 * precision)).sign()) return *sign;
    if (precision != stall_accuracy) continue;
    if (const auto value = root.rational()) return other.sign_at(*value);
    const auto divisor = common_divisor(*function_, other);
    if (divisor && is_root_of_divisor(*divisor)) return 0;
  }
}

std::strong_ordering operator<=>(const ExpRoot& a, const ExpRoot& b) {
  if (!b.function_) return a.side_of(b.lower()) <=> 0;
  if (!a.function_) return 0 <=> b.side_of(a.lower());
  if (a.upper() <= b.lower()) return std::strong_ordering::less;
  if (b.upper() <= a.lower()) return std::strong_ordering::greater;
  // A root of b's function that lies in b's bracket is b.
  if (a.side_of(b.lower()) <= 0) return std::strong_ordering::less;
  if (a.side_of(b.upper()) >= 0) return std::strong_ordering::greater;
  if (*a.function_ == *b.function_) return std::strong_ordering::equal;
  return 0 <=> a.sign_of(*b.function_) * b.bracket_.sign_below;
}

Rational rational_between(ExpRoot below, ExpRoot above) {
  for (Precision accuracy = 16; below.upper() >= above.lower(); accuracy = doubled(accuracy)) {
    ensure(below.lower() < above.upper(), "the first root is the smaller");
    below.refine(accuracy);
    above.refine(accuracy);
  }
  return simple_inside(below.upper(), above.lower());
}

}  // namespace surely
