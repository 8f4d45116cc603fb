// Polynomials, and quotients of them, as formulas.
#include "algebra/polynomial.hpp"

namespace surely {

Expr Polynomial::expr(const Expr::Parts& variables) const {
  Expr::Parts summands;
  for (const Term& term : terms()) {
    Expr::Parts factors{term.coefficient};
    for (Variable v = 0; v < term.powers.size(); ++v) {
      if (term.powers[v] > 0) factors.push_back(Expr::power(variables.at(v), static_cast<slong>(term.powers[v])));
    }
    summands.push_back(Expr::product(factors));
  }
  return Expr::sum(summands);
}

Expr quotient_expr(const Polynomial& top, const Polynomial& bottom, const Expr::Parts& variables) {
  const Rational scale = bottom.constant() ? 1 / bottom.unit() : Rational(bottom.unit().sign());
  return Expr::quotient((top * scale).expr(variables), (bottom * scale).expr(variables));
}

}  // namespace surely
