// Decision and quantifier elimination over the reals, by cylindrical algebraic decomposition.
//
//   const Polynomial x = Polynomial::variable(0), p = Polynomial::variable(1);
//   const Formula fixed(x, Relation::equal, p * x * x + 1 - p);
//   is_satisfiable(fixed && Formula(x - 1, positive));                   // true
//   eliminate(Formula::exists({0}, fixed && Formula(x - 1, negative)));  // p > 1/2 or p < 0
#pragma once

#include <map>

#include "algebra/cad/formula.hpp"
#include "algebra/cad/workspace.hpp"

namespace surely::cad {

struct Settings {
  std::optional<PowerOfE> constant = {};  // to work over Q(e^exponent)
  double work_limit = default_work_limit;
};

// Whether some values of the free variables satisfy it. All three throw LimitReached at a limit.
bool is_satisfiable(const Formula& formula, const Settings& settings = {});
std::optional<std::map<Variable, Number>> satisfying_values(const Formula& formula, int digits,
                                                            const Settings& settings = {});
Formula eliminate(const Formula& formula, const Settings& settings = {});  // an equivalent one without quantifiers

}  // namespace surely::cad
