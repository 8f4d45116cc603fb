#include "solvers/regions/recursive/cases.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "support/errors.hpp"
#include "support/idioms.hpp"

namespace surely::regions {

void Calculator::charge(const RationalFunction& a, const RationalFunction& b, double times) {
  if (std::max(a.total_degree(), b.total_degree()) > max_degree) {
    throw LimitReached(fmt::format("a probability is a function of degree above {} in the parameters", max_degree));
  }
  const double words = 1 + static_cast<double>(a.bits() + b.bits()) / 256;
  const double cancelling = a.is_polynomial() && b.is_polynomial() ? 0.02 : 1;
  work_.spend(2 + times * cancelling * words * static_cast<double>(a.size()) * static_cast<double>(b.size()));
}

RationalFunction Calculator::sum(const RationalFunction& a, const RationalFunction& b) {
  if (a.is_zero()) return b;
  charge(a, b, 1);
  return a + b;
}

RationalFunction Calculator::product(const RationalFunction& a, const RationalFunction& b) {
  charge(a, b, 1);
  return a * b;
}

std::optional<RationalFunction> Calculator::substitute(const RationalFunction& f, Variable variable,
                                                       const RationalFunction& value) {
  if (!f.mentions(variable)) return f;
  const auto degree = static_cast<double>(std::max(f.numerator().degree(variable), f.denominator().degree(variable)));
  charge(f, value, degree * degree * degree);
  return f.substitute(variable, value);
}

bool Case::require(const RationalFunction& function, cad::Signs signs) {
  if (const auto value = function.constant()) return (cad::only(value->sign()) & signs) != 0;
  const auto repeats = [&](const SignCondition& old) { return old.signs == signs && old.function == function; };
  if (std::ranges::none_of(conditions, repeats)) conditions.push_back({function, signs});
  return true;
}

bool Case::substitute(Variable unknown, const RationalFunction& value, Calculator& calculator) {
  const auto change = [&](RationalFunction& function) {
    auto changed = calculator.substitute(function, unknown, value);
    if (changed) function = std::move(*changed);
    return changed.has_value();
  };

  calculator.spend(static_cast<double>(values.size()));
  for (SignCondition& condition : std::exchange(conditions, {})) {
    if (!change(condition.function) || !require(condition.function, condition.signs)) return false;
  }
  return std::ranges::all_of(equations, change) &&
         std::ranges::all_of(values, [&](auto& known) { return !known || change(*known); });
}

cad::Formula Case::formula() const {
  using cad::Formula;
  std::vector<Formula> parts;
  for (const auto& [function, signs] : conditions) {
    const bool has_side = signs != cad::zero && signs != cad::not_zero;
    parts.emplace_back(has_side ? function.numerator() * function.denominator() : function.numerator(), signs);
  }
  return Formula::all_of(parts);
}

Splitter::Splitter(std::size_t dimension, const std::vector<RationalFunction>& nonzero, Calculator& calculator)
    : dimension_(dimension), calculator_(calculator) {
  for (const RationalFunction& function : nonzero) {
    if (!function.constant()) nonzero_.insert(nonzero_.end(), {function.numerator(), function.denominator()});
  }
}

std::vector<Polynomial> Splitter::factors_that_may_vanish(const Polynomial& polynomial, const Case& known) {
  const auto size = static_cast<double>(polynomial.size());
  calculator_.spend(50 + size * size);
  std::vector<Polynomial> result;
  for (const Polynomial::Factor& factor : polynomial.factors()) {
    const auto is_multiple = [&](const Polynomial& other) { return other.divided_by(factor.base).has_value(); };
    const auto excludes_zero = [&](const SignCondition& condition) {
      return (condition.signs & cad::zero) == 0 && is_multiple(condition.function.numerator());
    };
    if (std::ranges::none_of(nonzero_, is_multiple) && std::ranges::none_of(known.conditions, excludes_zero)) {
      result.push_back(factor.base);
    }
  }
  return result;
}

std::vector<Case> Splitter::split(Case whole) {
  std::vector<Case> solved;
  pending_.clear();
  pending_.push_back(std::move(whole));
  while (!pending_.empty()) {
    Case current = take_last(pending_);
    std::erase_if(current.equations, [](const RationalFunction& equation) { return equation.is_zero(); });
    if (current.equations.empty()) {
      solved.push_back(std::move(current));
    } else {
      solve_one(std::move(current));
    }
  }
  return solved;
}

void Splitter::solve_one(Case current) {
  const auto simplest = std::ranges::min_element(current.equations, {}, [](const RationalFunction& equation) {
    return std::pair(equation.numerator().total_degree(), equation.numerator().size());
  });
  const Polynomial polynomial = simplest->numerator();
  current.equations.erase(simplest);
  for (const Polynomial& factor : factors_that_may_vanish(polynomial, current)) {
    calculator_.spend(static_cast<double>(current.values.size()));
    solve_irreducible(current, factor);
  }
}

// a u + b = 0 splits into u = -b / a, and a = b = 0.
void Splitter::solve_irreducible(Case current, const Polynomial& polynomial) {
  std::optional<Variable> best;
  std::pair<std::size_t, slong> least;
  for (const Variable unknown : polynomial.variables()) {
    if (unknown < dimension_ || polynomial.degree(unknown) > 1) continue;
    const Polynomial slope = polynomial.coefficient(unknown, 1);
    const std::pair cost(factors_that_may_vanish(slope, current).size(), slope.total_degree());
    if (!best || cost <= least) std::tie(best, least) = std::pair(unknown, cost);
  }

  if (!best) {
    current.require(polynomial, cad::zero);
    pending_.push_back(std::move(current));
    return;
  }

  const Polynomial slope = polynomial.coefficient(*best, 1), rest = polynomial.coefficient(*best, 0);
  if (least.first > 0) {
    std::vector<RationalFunction>& equations = pending_.emplace_back(current).equations;
    equations.insert(equations.end(), {slope, rest});
    current.require(slope, cad::not_zero);
  }
  if (current.substitute(*best, {-rest, slope}, calculator_)) pending_.push_back(std::move(current));
}

}  // namespace surely::regions
