// A real parameter of a model, and the interval in which it may lie.
#pragma once

#include <string>

#include "algebra/expr.hpp"

namespace surely {

struct ParameterRange {
  std::string name;
  Rational lower, upper;
  bool includes_lower = false, includes_upper = false;

  bool admits(const Rational& value) const {
    return (includes_lower ? lower <= value : lower < value) && (includes_upper ? value <= upper : value < upper);
  }

  bool is_empty() const { return !admits((lower + upper) / 2); }
  Expr condition() const {  // such as p in (0, 1]
    const std::string brackets{includes_lower ? '[' : '(', includes_upper ? ']' : ')'};
    return Expr::relation(Expr::name(name), "in", Expr::interval(lower, upper, brackets));
  }

  std::string interval() const { return condition().parts()[1].str(); }
};

}  // namespace surely
