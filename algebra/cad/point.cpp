#include "algebra/cad/point.hpp"

#include <algorithm>

#include "algebra/real_algebraic.hpp"
#include "support/errors.hpp"

namespace surely::cad {
namespace {

constexpr Precision first_precision = 64;
constexpr slong stall_accuracy = 24;  // roots that agree to so many bits are tested for equality

}  // namespace

Point::Point(Workspace& workspace, const std::optional<PowerOfE>& constant) : workspace_(&workspace) {
  if (!constant) return;
  ensure(!constant->exponent.is_zero(), "a power of e is transcendental");
  *this = with(Coordinate{{}, nullptr, constant->exponent});
}

Point Point::with(Coordinate coordinate) const {
  Point result = *this;
  result.coordinates_.push_back(std::make_shared<Coordinate>(std::move(coordinate)));
  return result;
}

Point Point::with(const Rational& value) const { return with(Coordinate{{value, value}}); }

Point Point::with(std::shared_ptr<Fibre> fibre, const Bracket& bracket) const {
  return with(Coordinate{bracket, std::move(fibre)});
}

Point Point::in(Workspace& workspace) && {
  if (&workspace == workspace_) return std::move(*this);
  Point result(workspace, {});
  for (const auto& shared : coordinates_) {
    Coordinate& own = *result.coordinates_.emplace_back(std::make_shared<Coordinate>(*shared));
    if (own.fibre) own.fibre = std::make_shared<Fibre>(*own.fibre);
  }
  return result;
}

std::optional<Rational> Point::rational(Variable level) const {
  const Coordinate& coordinate = *coordinates_.at(level);
  if (coordinate.fibre || coordinate.exponent) return {};
  return coordinate.bracket.lower;
}

const BallPolynomial& Point::balls(Fibre& fibre, Precision precision) const {
  if (fibre.precision >= precision) return fibre.balls;
  precision = (precision + 63) / 64 * 64;
  for (slong power = 0; const Polynomial& coefficient : fibre.coefficients) {
    arb_poly_set_coeff_arb(fibre.balls.get(), power++, evaluate(coefficient, precision).get());
  }
  fibre.precision = precision;
  return fibre.balls;
}

Bracket::Function Point::defining_function(Variable level) const {
  return [this, &fibre = *coordinates_[level]->fibre](const Rational& x, Precision precision) {
    workspace_->spend(1 + static_cast<double>(std::ssize(fibre.coefficients) * precision) / 1000);
    Ball value(x, precision);
    arb_poly_evaluate_horner(value.get(), balls(fibre, precision).get(), value.get(), precision);
    return value;
  };
}

Ball Point::ball(Variable level, Precision accuracy) const {
  Coordinate& coordinate = *coordinates_.at(level);
  if (coordinate.accuracy >= accuracy) return coordinate.ball;
  if (coordinate.fibre) {
    coordinate.bracket.refine(defining_function(level), accuracy);
    coordinate.ball = coordinate.bracket.ball(accuracy);
  } else {
    coordinate.ball = coordinate.exponent ? Ball(*coordinate.exponent, accuracy + 32).exp()
                                          : Ball(coordinate.bracket.lower, accuracy);
  }
  coordinate.accuracy = accuracy;
  return coordinate.ball;
}

void Point::narrow() const {
  if (coordinates_.back()->fibre) coordinates_.back()->bracket.narrow(defining_function(size() - 1));
}

Ball Point::evaluate(const Polynomial& polynomial, Precision precision) const {
  if (const auto value = polynomial.constant()) return {*value, precision};
  workspace_->spend(1 + static_cast<double>(polynomial.size()) * static_cast<double>(precision) / 300);
  std::vector<Ball> values(size());
  for (const Variable level : polynomial.variables()) values.at(level) = ball(level, precision);
  return polynomial.at(values, precision);
}

Polynomial Point::specialised(Polynomial polynomial) const {
  for (const Variable level : polynomial.variables()) {
    if (level >= size()) break;
    if (const auto value = rational(level)) polynomial = polynomial.substitute(level, *value);
  }
  return polynomial;
}

bool Point::involves_roots(const Polynomial& polynomial, Variable below) const {
  return std::ranges::any_of(polynomial.variables(),
                             [&](Variable level) { return level < below && coordinates_[level]->fibre; });
}

int Point::nonzero_sign(const Polynomial& polynomial) const {
  for (Precision precision = first_precision;; precision = doubled(precision)) {
    const auto sign = evaluate(polynomial, precision).sign();
    ensure(sign != 0, "a polynomial does not vanish where it is known not to");
    if (sign) return *sign;
  }
}

int Point::sign(const Polynomial& polynomial) const { return vanishes(polynomial) ? 0 : nonzero_sign(polynomial); }

bool Point::vanishes(const Polynomial& polynomial) const {
  if (const auto sign = evaluate(polynomial, first_precision).sign()) return *sign == 0;
  return vanishes_exactly(specialised(polynomial));
}

bool Point::vanishes_exactly(const Polynomial& specialised) const {
  if (!involves_roots(specialised, size())) return specialised.is_zero();
  const Variable level = specialised.variables().back();
  Coordinate& coordinate = *coordinates_[level];

  // The cheap tests come first: a known zero as a factor, irreducibility, and a narrower ball.
  const auto divides = [&](const Polynomial& factor) { return specialised.divided_by(factor).has_value(); };
  if (divides(coordinate.fibre->polynomial) || std::ranges::any_of(coordinate.zeros, divides)) return true;
  if (coordinate.fibre->minimal && !involves_roots(specialised, level)) return false;
  if (evaluate(specialised, 4 * first_precision).sign().value_or(0) != 0) return false;

  const Polynomial rest = trimmed(specialised, level);
  if (rest.degree(level) < 1) return rest.is_zero();
  const Polynomial divisor = common_divisor(coordinate.fibre->polynomial, rest, level);
  if (!is_root_of_divisor(level, divisor, coordinate.bracket.lower, coordinate.bracket.upper)) return false;
  coordinate.zeros.push_back(specialised);
  return true;
}

// The divisor has at most one root between the bounds, a simple one, and none at them. If it has one and a lower
// degree, it defines the coordinate from now on.
bool Point::is_root_of_divisor(Variable level, const Polynomial& divisor, const Rational& lower,
                               const Rational& upper) const {
  if (divisor.degree(level) < 1) return false;
  const int sign_below = nonzero_sign(divisor.substitute(level, lower));
  if (sign_below == nonzero_sign(divisor.substitute(level, upper))) return false;
  Coordinate& coordinate = *coordinates_[level];
  if (!coordinate.fibre->minimal && divisor.degree(level) < coordinate.fibre->polynomial.degree(level)) {
    coordinate.zeros.push_back(coordinate.fibre->polynomial);
    coordinate.fibre = std::make_shared<Fibre>(divisor, level, false);
    coordinate.bracket.sign_below = sign_below;
  }
  return true;
}

void Point::note_zero(const Polynomial& specialised) const { coordinates_.back()->zeros.push_back(specialised); }

Polynomial Point::trimmed(Polynomial polynomial, Variable level) const {
  while (!polynomial.is_zero()) {
    const Polynomial leading = leading_coefficient(polynomial, level);
    if (!vanishes(leading)) break;
    polynomial -= leading * Polynomial::variable(level).pow(polynomial.degree(level));
  }
  return polynomial;
}

Polynomial Point::common_divisor(const Polynomial& a, const Polynomial& b, Variable level) const {
  if (a.degree(level) < b.degree(level)) return common_divisor(b, a, level);
  std::vector<Polynomial> chain = workspace_->subresultants(a.primitive(), b.primitive(), level);
  while (chain.size() > 1 && vanishes(leading_coefficient(chain.back(), level))) chain.pop_back();
  return chain.back().primitive();
}

std::strong_ordering compare_last(const Point& a, const Point& b) {
  const Variable level = a.size() - 1;
  const auto& first = a.coordinates_.back()->fibre;
  const auto& second = b.coordinates_.back()->fibre;
  const Bracket& x = a.bounds();
  const Bracket& y = b.bounds();
  if (!first && !second) return x.lower <=> y.lower;
  if (!first) return 0 <=> compare_last(b, a);  // NOLINT(modernize-use-nullptr): this 0 is no pointer
  if (!second && x.holds(y.lower)) {
    const int sign = a.sign(first->polynomial.substitute(level, y.lower));
    if (sign == 0) return std::strong_ordering::equal;
    a.coordinates_.back()->bracket.cut(y.lower, sign);
  }

  // Narrowing separates distinct roots. Where it stalls, a common divisor tells whether they are equal.
  bool distinct = !second || (first->minimal && second->minimal && first->polynomial != second->polynomial);
  while (x.lower < y.upper && y.lower < x.upper) {
    const Point& wider = x.upper - x.lower > y.upper - y.lower ? a : b;
    const Bracket& bounds = wider.bounds();
    if (distinct || binary_exponent(bounds.upper - bounds.lower) > binary_exponent(bounds.upper) - stall_accuracy) {
      wider.narrow();
      continue;
    }
    const Polynomial divisor = a.common_divisor(first->polynomial, second->polynomial, level);
    if (a.is_root_of_divisor(level, divisor, std::max(x.lower, y.lower), std::min(x.upper, y.upper))) {
      return std::strong_ordering::equal;
    }
    distinct = true;
  }
  return x.upper <= y.lower ? std::strong_ordering::less : std::strong_ordering::greater;
}

// An irreducible polynomial over Q or Q(e) that the coordinate is a root of, unless the resultants degenerate.
std::optional<Polynomial> Point::eliminant(Variable level) const {
  Polynomial relation = coordinates_[level]->fibre->polynomial;
  if (coordinates_[level]->fibre->minimal) return relation.primitive();
  for (Variable below = level;; --below) {
    const auto factors = relation.factors();
    const auto factor = std::ranges::find_if(
        factors, [&](const auto& candidate) { return candidate.base.degree(level) > 0 && vanishes(candidate.base); });
    if (factor == factors.end()) return {};
    relation = factor->base;
    if (!involves_roots(relation, level)) return relation;
    if (coordinates_[0]->exponent && relation.degree(0) > 0) return {};  // dear, and hardly ever a closed form
    if (relation.degree(below - 1) < 1) continue;
    const Polynomial& defining = coordinates_[below - 1]->fibre->polynomial;
    workspace_->spend_on_resultant(relation, defining, below - 1);
    relation = resultant(relation, defining, below - 1);
  }
}

Number Point::number(Variable level, int digits) const {
  if (const auto value = rational(level)) return Exact::of(*value, digits);
  const auto approximate = [&](Precision precision) { return ball(level, precision); };
  Coordinate& coordinate = *coordinates_[level];
  if (!coordinate.eliminant) coordinate.eliminant.emplace(coordinate.fibre ? eliminant(level) : std::nullopt);
  const std::optional<Polynomial>& relation = *coordinate.eliminant;
  if (relation && relation->variables().size() == 1) {
    return RealAlgebraic::identify(relation->univariate(level), approximate).exact(digits);
  }

  Enclosure enclosure = enclose(approximate, digits);
  if (!relation || relation->degree(level) > 1) return enclosure;
  const Expr::Parts constant{Expr::call("exp", {coordinates_[0]->exponent.value()})};
  const Expr form = quotient_expr(-relation->coefficient(level, 0), relation->coefficient(level, 1), constant);
  return Exact{std::move(enclosure), {}, form, {}};
}

}  // namespace surely::cad
