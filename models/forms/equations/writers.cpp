#include "models/forms/equations/writers.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/forms/equations/quantities.hpp"
#include "support/errors.hpp"
#include "support/idioms.hpp"
#include "support/text.hpp"

namespace surely {
namespace {

using Texts = std::vector<std::string>;

std::string name_of(Variable variable) { return variable == one ? "1" : fmt::format("x{}", variable); }

// A description comes from the user's file, and must not end its comment.
std::string comment(std::string_view opening, const std::function<std::string(Index)>& describe, Index index) {
  if (!describe) return "";
  std::string text = describe(index);
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < ' ' || c == 0x7f; }, ' ');
  return fmt::format("  {} {}", opening, text);
}

template <class Number>
Texts factors_of(const System& system, const Term& term, const Number& number) {
  const Coefficient& coefficient = system.coefficients[term.coefficient];
  ensure(coefficient.symbol == no_index, "a written system has no free parameter");
  Texts factors;
  if (!coefficient.weight.is_one()) factors.push_back(number(coefficient.weight));
  for (const Variable factor : {term.left, term.right}) {
    if (factor != one) factors.push_back(name_of(factor));
  }
  return factors;
}

Texts readable_factors(const System& system, const Term& term) {
  return factors_of(system, term, [](const Rational& value) { return value.str(); });
}

std::string readable_equation(const System& system, Variable variable) {
  Texts terms;
  for (const Term& term : system.terms(variable)) {
    const Rational& steps = system.coefficients[term.coefficient].steps;
    terms.push_back(joined(readable_factors(system, term), "*", "1") +
                    (steps.is_zero() ? "" : " [" + steps.str() + "]"));
  }
  return fmt::format("{} = {}", name_of(variable), joined(terms, " + ", "0"));
}

std::string readable_position(const Equations& equations, Position position) {
  const System& system = equations.system;
  Texts moves;
  for (const Move& move : equations.moves[position]) {
    Texts factors = readable_factors(system, {move.coefficient, move.factor});
    factors.push_back(fmt::format("d{}", move.target));
    moves.push_back(joined(factors, "*", ""));
  }

  if (equations.leaks[position]) moves.emplace_back("lost");
  std::string text = fmt::format("d{} = {}", position, joined(moves, " + ", "0"));
  if (system.cap(position) == no_index) return text;
  text += " = " + name_of(system.cap(position));
  for (const Variable part : system.parts(position)) text += " - " + name_of(part);
  return text;
}

Texts terminating_parts(const Equations& equations) {
  return mapped(equations.outcomes, [](const Outcome& outcome) { return name_of(outcome.variable); });
}

std::string smtlib_number(const Rational& value) {
  if (value.sign() < 0) return fmt::format("(- {})", smtlib_number(-value));
  return value.is_integer() ? value.str()
                            : fmt::format("(/ {} {})", value.numerator().str(), value.denominator().str());
}

std::string applied(std::string_view operation, const Texts& operands, std::string_view if_none) {
  const std::string inner = joined(operands, " ", if_none);
  return operands.size() < 2 ? inner : fmt::format("({} {})", operation, inner);
}

// A quotient is the same in every copy of the equations.
std::string name_in_copy(const System& system, char copy, Variable variable) {
  return variable == one ? "1" : fmt::format("{}{}", system.quotient(variable) ? 'x' : copy, variable);
}

std::string smtlib_equation(const System& system, char copy, Variable variable) {
  const auto named = [&](Variable other) { return name_in_copy(system, copy, other); };
  if (const Quotient* parts = system.quotient(variable)) {
    return fmt::format("(= (* {} {}) (- {} {}))", named(variable), named(parts->divisor), named(parts->minuend),
                       named(parts->subtrahend));
  }

  std::string sum = system.is_zero(variable) ? " 0" : "";
  for (const auto& [coefficient, left, right] : system.terms(variable)) {
    sum +=
        fmt::format(" (* {} {} {})", smtlib_number(system.coefficients[coefficient].weight), named(left), named(right));
  }
  return fmt::format("(and (>= {0} 0) (= {0} (+ 0{1})))", named(variable), sum);
}

}  // namespace

std::string readable_text(const Equations& equations) {
  std::string text =
      "# surely equations, version 1\n"
      "# Each variable has its value in the least solution that is not negative. [t] is the time that a term takes.\n";
  text += fmt::format("probability = {}\n", joined(terminating_parts(equations), " + ", "0"));
  for (Variable variable = 1; variable < equations.system.size(); ++variable) {
    text += readable_equation(equations.system, variable) + comment("#", equations.describe_variable, variable) + "\n";
  }

  text += fmt::format("\n# The weight of the runs that never return from each position. The start is d{}.\n",
                      equations.start);
  for (Position position = 0; position < equations.position_count(); ++position) {
    text += readable_position(equations, position) + comment("#", equations.describe_position, position) + "\n";
  }
  return text;
}

std::string smtlib_text(const Equations& equations) {
  const System& system = equations.system;
  std::string text =
      "; surely equations, version 1\n"
      "; The termination probability is the least value of `probability` that these assertions allow.\n"
      "(set-logic QF_NRA)\n";
  for (Variable variable = 1; variable < system.size(); ++variable) {
    text += fmt::format("(declare-const {} Real){}\n", name_of(variable),
                        comment(";", equations.describe_variable, variable));
  }

  for (Variable variable = 1; variable < system.size(); ++variable) {
    Texts terms;
    for (const Term& term : system.terms(variable))
      terms.push_back(applied("*", factors_of(system, term, smtlib_number), "1"));
    text += fmt::format("(assert (and (>= {0} 0) (= {0} {1})))\n", name_of(variable), applied("+", terms, "0"));
  }
  return text + fmt::format("(define-fun probability () Real {})\n(check-sat)\n",
                            applied("+", terminating_parts(equations), "0"));
}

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
    assertions += fmt::format("(assert {})\n", smtlib_equation(system, 'x', variable));
    any_solution = any_solution && !system.quotient(variable);
    if (system.quotient(variable)) continue;
    rivals += fmt::format("(y{} Real)", variable);
    rival_equations += "\n  " + smtlib_equation(system, 'y', variable);
    is_below += fmt::format(" (<= x{0} y{0})", variable);
  }

  if (!any_solution && !rivals.empty()) {
    assertions +=
        fmt::format("(assert (forall ({}) (=> (and true{})\n  (and true{}))))\n", rivals, rival_equations, is_below);
  }

  std::string sum;
  for (const Variable part : residual.parts) sum += " " + name_in_copy(system, 'x', part);
  const std::string comparison = residual.comparison.str();
  return fmt::format(
      "; Satisfiable exactly if {}.\n(set-logic {})\n{}{}(assert ({} (+ 0 0{}) (* {} {})))\n(check-sat)\n",
      residual.meaning, any_solution ? "QF_NRA" : "NRA", declarations, assertions,
      comparison.substr(0, comparison.find(' ')), sum, smtlib_number(residual.comparison.bound),
      name_in_copy(system, 'x', residual.scale));
}

}  // namespace surely
