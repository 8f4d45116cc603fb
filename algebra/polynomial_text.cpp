// Writes polynomials, and quotients of them, in infix.
#include "algebra/polynomial.hpp"

namespace surely {

std::string Polynomial::str(const std::vector<std::string>& names, const char* power_symbol) const {
  std::string sum;
  for (const Term& term : terms()) {
    std::string factors;
    for (Variable v = 0; v < term.powers.size(); ++v) {
      append_power(factors, names.at(v), static_cast<slong>(term.powers[v]), power_symbol);
    }
    append_term(sum, term.coefficient, factors);
  }
  return sum.empty() ? "0" : sum;
}

std::string quotient_text(Polynomial top, Polynomial bottom, const std::vector<std::string>& names,
                          const char* power_symbol) {
  if (const auto value = bottom.constant()) return (top * (1 / *value)).str(names, power_symbol);
  if (bottom.unit().sign() < 0) {
    top = -top;
    bottom = -bottom;
  }
  const auto grouped = [&](const Polynomial& part, bool plain) {
    return plain ? part.str(names, power_symbol) : "(" + part.str(names, power_symbol) + ")";
  };
  return grouped(top, top.size() <= 1) + "/" +
         grouped(bottom, bottom.size() == 1 && bottom.unit().is_one() && bottom.variables().size() == 1);
}

}  // namespace surely
