#include "models/forms/equations/residual.hpp"

#include <fmt/core.h>

#include "models/forms/equations/quantities.hpp"

namespace surely {
namespace {

std::string literal(const Rational& value) {
  if (value.sign() < 0) return fmt::format("(- {})", literal(-value));
  return value.is_integer() ? value.str()
                            : fmt::format("(/ {} {})", value.numerator().str(), value.denominator().str());
}

// A quotient is the same in every copy of the equations.
std::string name(const System& system, char copy, Variable variable) {
  return variable == one ? "1" : fmt::format("{}{}", system.quotient(variable) ? 'x' : copy, variable);
}

std::string equation(const System& system, char copy, Variable variable) {
  const auto named = [&](Variable other) { return name(system, copy, other); };
  if (const Quotient* parts = system.quotient(variable)) {
    return fmt::format("(= (* {} {}) (- {} {}))", named(variable), named(parts->divisor), named(parts->minuend),
                       named(parts->subtrahend));
  }
  std::string sum = system.is_zero(variable) ? " 0" : "";
  for (const auto& [coefficient, left, right] : system.terms(variable)) {
    sum += fmt::format(" (* {} {} {})", literal(system.coefficients[coefficient].weight), named(left), named(right));
  }
  return fmt::format("(and (>= {0} 0) (= {0} (+ 0{1})))", named(variable), sum);
}

}  // namespace

Residual Residual::divergence(const Equations& equations, Position position) {
  const auto parts = equations.system.parts(position);
  return {{parts.begin(), parts.end()}, {Relation::less, 1}, equations.system.cap(position), "some runs never return"};
}

// Some solution lies below a constant exactly if the least one does. Any other question must single out the least.
std::string smtlib_text(const System& system, const Residual& residual) {
  std::vector<Variable> roots = residual.parts;
  roots.push_back(residual.scale);
  const std::vector<bool> needed = cone_of(system, roots);
  const Relation relation = residual.comparison.relation;
  bool any_solution = residual.scale == one && (relation == Relation::less || relation == Relation::at_most);

  std::string declarations;
  std::string assertions;
  std::string rivals;
  std::string rival_equations;
  std::string is_below;
  for (Variable variable = 1; variable < needed.size(); ++variable) {
    if (!needed[variable]) continue;
    declarations += fmt::format("(declare-const x{} Real)\n", variable);
    assertions += fmt::format("(assert {})\n", equation(system, 'x', variable));
    any_solution = any_solution && !system.quotient(variable);
    if (system.quotient(variable)) continue;
    rivals += fmt::format("(y{} Real)", variable);
    rival_equations += "\n  " + equation(system, 'y', variable);
    is_below += fmt::format(" (<= x{0} y{0})", variable);
  }

  if (!any_solution && !rivals.empty()) {
    assertions +=
        fmt::format("(assert (forall ({}) (=> (and true{})\n  (and true{}))))\n", rivals, rival_equations, is_below);
  }

  std::string sum;
  for (const Variable part : residual.parts) sum += " " + name(system, 'x', part);
  const std::string comparison = residual.comparison.str();
  return fmt::format(
      "; Satisfiable exactly if {}.\n(set-logic {})\n{}{}(assert ({} (+ 0 0{}) (* {} {})))\n(check-sat)\n",
      residual.meaning, any_solution ? "QF_NRA" : "NRA", declarations, assertions,
      comparison.substr(0, comparison.find(' ')), sum, literal(residual.comparison.bound),
      name(system, 'x', residual.scale));
}

}  // namespace surely
