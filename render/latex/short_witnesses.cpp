#include "render/latex/short_witnesses.hpp"

#include <algorithm>
#include <cmath>

namespace surely::render::tex {

Rational rounded(const Rational& value, int digits, bool up) {
  constexpr slong short_bits = 5;
  if (value.bits() <= short_bits) return value;
  const double size = std::log10(std::abs(value.approximate()));
  if (!(std::abs(size) < 100)) throw TooShort();
  const Rational scale = Rational(10).pow(digits - 1 - static_cast<slong>(std::floor(size)));
  return Rational(up ? (value * scale).ceil() : (value * scale).floor()) / scale;
}

Rational fraction_of(const Dyadic& value) {
  if (const auto result = value.rational()) return *result;
  throw TooShort();
}

const Rational& ShortWitnesses::bound(Variable variable, bool up) {
  if (up && !upper.contains(variable)) throw TooShort();
  return (up ? upper : lower)[variable];
}

Rational ShortWitnesses::value_of(Variable variable, bool up) {
  if (const Quotient* parts = system_.quotient(variable)) {
    if (bound(parts->divisor, !up).is_zero()) throw TooShort();
    const Rational excess = bound(parts->minuend, up) - bound(parts->subtrahend, !up);
    return std::max(excess, Rational(0)) / bound(parts->divisor, !up);
  }
  Rational sum;
  for (const Term& term : system_.terms(variable))
    sum += weight(term.coefficient) * bound(term.left, up) * bound(term.right, up);
  return sum;
}

std::optional<Vector> ShortWitnesses::settle(const Variables& variables, const std::vector<Dyadic>& values, bool up) {
  constexpr int most_rounds = 300;
  auto& bounds = up ? upper : lower;
  const auto before = bounds;
  for (std::size_t i = 0; i < values.size(); ++i) bounds[variables[i]] = rounded(fraction_of(values[i]), digits_, up);
  for (int round = 0, moves = 1; std::exchange(moves, 0) > 0; ++round) {
    for (const Variable variable : variables) {
      const Rational value = value_of(variable, up);
      if (up ? value <= bounds[variable] : value >= bounds[variable]) continue;
      bounds[variable] = rounded(value, digits_, up);
      ++moves;
    }
    if (round == most_rounds) throw TooShort();
  }
  if (bounds == before) return {};
  Vector result;
  for (const Variable variable : variables) result.push_back(bounds[variable]);
  return result;
}

std::pair<Vector, Vector> ShortWitnesses::contracted(const std::vector<Dyadic>& vector,
                                                     const std::function<Vector(const Vector&)>& image) const {
  const Rational least = fraction_of(std::ranges::min(vector));
  for (int digits = 1; digits <= digits_; ++digits) {
    Vector v;
    for (const Dyadic& entry : vector) v.push_back(rounded(fraction_of(entry) / least, digits, true));
    Vector w = image(v);
    for (Rational& entry : w) entry = rounded(entry, digits_, true);
    if (std::ranges::equal(w, v, std::less())) return {v, w};
  }
  throw TooShort();
}

void ShortWitnesses::set(Variable variable, const FieldElement& value) {
  constexpr slong readable_bits = 80;
  if (value.bits() > readable_bits) throw TooShort();
  exact[variable] = value;
  if (value.is_rational()) lower[variable] = upper[variable] = *value.rational();
}

std::vector<FieldElement> ShortWitnesses::short_direction(const witness::Solution& step) {
  const auto members = system_.components()[step.component];
  const FieldElement least =
      *std::ranges::min_element(step.direction, [](const auto& a, const auto& b) { return (a - b).sign() < 0; });
  for (int digits = 1;; ++digits) {
    std::vector<FieldElement> v;
    for (const FieldElement& entry : step.direction) {
      v.push_back(entry / least);
      if (digits <= digits_) v.back() = rounded(fraction_of(v.back().ball(64).lower()), digits, true);
    }
    const std::vector<FieldElement> w = slope(members, exact, v);
    const bool holds = std::ranges::equal(w, v, [](const auto& a, const auto& b) { return (a - b).sign() <= 0; });
    if (digits > digits_ || holds) return v;
  }
}

}  // namespace surely::render::tex
