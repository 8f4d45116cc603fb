// The meaning of SMT-LIB terms. A Boolean term is a formula. A real one is a list of polynomials, each with the
// condition under which it is the value; there is more than one only after an ite.
#pragma once

#include <variant>

#include "models/languages/smtlib/s_expression.hpp"
#include "models/languages/smtlib/script.hpp"

namespace surely::smt {

struct Case {
  cad::Formula condition;
  Polynomial value;
};
using Cases = std::vector<Case>;
using Value = std::variant<cad::Formula, Cases>;

// The operators of the theory, applied to operands that have their values already.
struct Application {
  const Source& source;
  const Expression& term;
  std::vector<Value> operands;

  static std::vector<std::string> operators();
  Value value() const;
  Rational constant(std::size_t operand, const std::string& complaint) const;
  void expect_count(std::size_t least, std::size_t most) const;
  const cad::Formula& formula(std::size_t operand) const;
  const Cases& real(std::size_t operand) const;
};

}  // namespace surely::smt
