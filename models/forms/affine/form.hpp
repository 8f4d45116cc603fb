// Affine forms with rational coefficients, in variables that are named by number.
#pragma once

#include <compare>
#include <utility>
#include <vector>

#include "algebra/rational.hpp"
#include "support/rows.hpp"

namespace surely {

struct AffineForm {
  using Terms = std::vector<std::pair<Index, Rational>>;  // by ascending variable; no coefficient is zero

  Rational constant = 0;
  Terms terms = {};

  static AffineForm variable(Index index) { return {0, {{index, 1}}}; }

  bool is_constant() const { return terms.empty(); }
  bool is_integral() const;  // whether the constant and the coefficients are integers
  Rational coefficient(Index variable) const;
  // The greatest common divisor of the coefficients: dividing by it leaves coprime integers. It is 0 for a constant.
  Rational content() const;

  AffineForm& add(const AffineForm& other, const Rational& factor = 1);
  AffineForm after(const std::vector<AffineForm>& update) const;  // each variable is replaced by its form
  Rational at(const std::vector<Integer>& values) const;

  friend AffineForm operator+(AffineForm a, const AffineForm& b) { return std::move(a.add(b)); }
  friend AffineForm operator-(AffineForm a, const AffineForm& b) { return std::move(a.add(b, -1)); }
  friend AffineForm operator*(const AffineForm& a, const Rational& b) { return std::move(AffineForm().add(a, b)); }
  friend std::strong_ordering operator<=>(const AffineForm&, const AffineForm&) = default;
};

using Inequalities = std::vector<AffineForm>;  // each form is at least 0

}  // namespace surely
