// One case of a symbolic solution: values as rational functions of the parameters and of some unknowns, valid where
// some sign conditions hold. Splitting a case by the factors of its equations removes every unknown that it can.
#pragma once

#include <optional>
#include <vector>

#include "algebra/cad/formula.hpp"
#include "algebra/cad/workspace.hpp"
#include "algebra/rational_function.hpp"
#include "support/graph.hpp"

namespace surely::regions {

// Arithmetic on rational functions that counts its work, so that a growth beyond all use ends in LimitReached.
class Calculator {
 public:
  static constexpr slong max_degree = 400;

  explicit Calculator(double work_limit) : work_(work_limit) {}

  RationalFunction sum(const RationalFunction& a, const RationalFunction& b);
  RationalFunction product(const RationalFunction& a, const RationalFunction& b);
  void add_product(RationalFunction& total, const RationalFunction& a, const RationalFunction& b) {
    total = sum(total, product(a, b));
  }
  std::optional<RationalFunction> substitute(const RationalFunction& f, Variable variable,
                                             const RationalFunction& value);
  void spend(double work) { work_.spend(work); }

 private:
  void charge(const RationalFunction& a, const RationalFunction& b, double times);

  cad::Workspace work_;
};

struct SignCondition {
  RationalFunction function;  // the conditions before it keep its denominator from zero
  cad::Signs signs;
};

struct Case {
  std::vector<std::optional<RationalFunction>> values;  // by variable of the system
  std::vector<SignCondition> conditions;
  std::vector<RationalFunction> equations;  // these are zero too, and are still to be solved
  Variable next_unknown = 0;                // the parameters are the first variables, and the unknowns follow

  // These give false if the case turns out to be empty.
  bool require(const RationalFunction& function, cad::Signs signs);
  bool substitute(Variable unknown, const RationalFunction& value, Calculator& calculator);

  cad::Formula formula() const;
};

class Splitter {
 public:
  // `nonzero` are functions that vanish nowhere in the part of the space at hand.
  Splitter(std::size_t dimension, const std::vector<RationalFunction>& nonzero, Calculator& calculator);

  // Cases without equations left to solve, which together cover exactly the given one.
  std::vector<Case> split(Case whole);

 private:
  std::vector<Polynomial> factors_that_may_vanish(const Polynomial& polynomial, const Case& known);
  void solve_one(Case current);
  void solve_irreducible(Case current, const Polynomial& polynomial);

  std::size_t dimension_;
  std::vector<Polynomial> nonzero_;
  Calculator& calculator_;
  std::vector<Case> pending_;
};

}  // namespace surely::regions
