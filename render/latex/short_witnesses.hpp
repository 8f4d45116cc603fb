// The witnesses of a small system in short decimals. Rounding may spoil an inequality, so each witness is moved
// outward until it holds again, in exact fractions.
#pragma once

#include <functional>
#include <map>

#include "models/forms/equations/witness.hpp"

namespace surely::render::tex {

using Vector = std::vector<Rational>;
using Variables = std::vector<Variable>;

struct TooShort {};  // thrown if the digits do not carry a step

Rational rounded(const Rational& value, int digits, bool up);
Rational fraction_of(const Dyadic& value);

class ShortWitnesses {
 public:
  ShortWitnesses(const System& system, int digits) : system_(system), digits_(digits) {}

  std::map<Variable, Rational> lower{{one, 1}}, upper{{one, 1}};
  std::map<Variable, FieldElement> exact{{one, 1}};

  const Rational& weight(Index coefficient) const { return system_.coefficients[coefficient].weight; }
  const Rational& bound(Variable variable, bool up);
  Rational value_of(Variable variable, bool up);  // f at the bounds
  void set(Variable variable, const FieldElement& value);

  // f'(at) v in these variables.
  template <class Value>
  std::vector<Value> slope(std::span<const Variable> variables, std::map<Variable, Value>& at,
                           const std::vector<Value>& v) {
    std::map<Variable, Value> direction;
    for (std::size_t i = 0; i < v.size(); ++i) direction[variables[i]] = v[i];
    std::vector<Value> result(v.size());
    for (std::size_t i = 0; i < v.size(); ++i) {
      for (const auto& [coefficient, left, right] : system_.terms(variables[i]))
        result[i] += (direction[left] * at[right] + at[left] * direction[right]) * weight(coefficient);
    }
    return result;
  }

  // Takes on the bounds, made short. Nothing if they repeat what is known.
  std::optional<Vector> settle(const Variables& variables, const std::vector<Dyadic>& values, bool up);

  // The shortest rounding of a positive vector that `image` makes strictly smaller, and that image rounded up.
  std::pair<Vector, Vector> contracted(const std::vector<Dyadic>& vector,
                                       const std::function<Vector(const Vector&)>& image) const;

  // The direction 1, ..., 1 or its rounding often serves as well as the solver's.
  std::vector<FieldElement> short_direction(const witness::Solution& step);

 private:
  const System& system_;
  int digits_;
};

}  // namespace surely::render::tex
