// Proved bounds on exponential polynomials over intervals, for root isolation: dominant terms and Taylor forms.
#pragma once

#include <vector>

#include "algebra/exponential.hpp"

namespace surely::exponential_bounds {

// A function is a sum of polynomial(x) * e^(rate * x), with ball coefficients.
struct Mode {
  Rational rate;
  BallPolynomial polynomial;
};
std::vector<Mode> modes_of(const ExpPolynomial& function, Precision precision);

// A point from which on the fastest-growing term outweighs all others together.
Rational root_bound(const ExpPolynomial& function);

bool is_sparse(const ExpPolynomial& function);  // it has a high degree and few terms
// Whether one term outweighs those of the other sign all over the open interval, which then holds no root.
bool has_dominant_term(const ExpPolynomial& function, const Rational& lower, const Rational& upper);

// The Taylor coefficients of function(x) * e^(-rate * x) at a point. Taking the rate of the largest mode leaves
// a near-polynomial wherever that mode dominates, so pieces far out can be long.
class Expansion {
 public:
  Expansion(std::vector<Mode> modes, const Rational& centre, Precision precision);

  Rational dominant_rate() const;
  BallPolynomial coefficients(const Rational& rate, slong count) const;
  // Bounds the coefficient of that order at every point within the radius, by a majorant series.
  Magnitude remainder(const Rational& rate, slong order, const Rational& radius) const;

 private:
  Ball growth(const Rational& rate) const { return Ball(rate * centre_, precision_).exp(); }

  std::vector<Mode> modes_;
  Rational centre_;
  Precision precision_;
};

// A Taylor form with its variable scaled to [-1, 1].
struct TaylorForm {
  TaylorForm(const BallPolynomial& coefficients, const Magnitude& remainder, slong order, const Rational& radius);

  bool is_small(Magnitude size, slong bits) const;  // by so many bits, beside the largest coefficient
  std::optional<slong> steady_derivative() const;   // the least k such that the k-th derivative has no zero

  std::vector<Magnitude> least, most;  // bounds on the size of each coefficient; `most` ends with the remainder
  Magnitude largest, error;
};

}  // namespace surely::exponential_bounds
