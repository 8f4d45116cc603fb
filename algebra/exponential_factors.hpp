// Exponential polynomials as ordinary ones in e^(1/N), x and e^(x/M), for factors and common divisors.
// Results are up to a unit, c * e^(a + b x), which has no root. Each gives nothing if the degrees are too high.
#pragma once

#include <vector>

#include "algebra/exponential.hpp"

namespace surely {

struct ExpFactor {
  ExpPolynomial base;  // never a constant
  int multiplicity;
};

std::optional<std::vector<ExpFactor>> squarefree_factors(const ExpPolynomial& function);
std::optional<std::vector<ExpFactor>> irreducible_factors(const ExpPolynomial& function);
std::optional<ExpPolynomial> common_divisor(const ExpPolynomial& a, const ExpPolynomial& b);

// The greatest divisor in Q[x]. By Lindemann and Weierstrass it has all the irrational algebraic roots.
RationalPolynomial polynomial_content(const ExpPolynomial& function);

}  // namespace surely
