// Reads the two kinds of expression in a .ppd file: integer ones over the variables, and probabilities over the
// parameters. Private to the parser.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "models/languages/ppd/program.hpp"
#include "models/text/scanner.hpp"

namespace surely::delays {

bool is_keyword(std::string_view name);

class ExpressionParser {
 public:
  static constexpr std::size_t max_degree = 1000;

  ExpressionParser(Scanner& scanner, Program& program) : in_(scanner), program_(program) {}

  // `place` names where draws are not allowed, such as "a test"; if it is empty they are.
  Expression integer(std::string_view place);
  Chance chance();
  Rational constant(std::string_view what);

  Index two_outcomes();  // reads p, and gives the distribution (p, 1 - p)

  bool is_declared(const std::string& name) const { return parameters_.contains(name) || variables_.contains(name); }
  void declare_parameter(const std::string& name, Chance value) { parameters_.emplace(name, std::move(value)); }
  Index assigned_variable(const std::string& name, Offset offset);
  void warn_of_unassigned() const;

 private:
  using Op = Expression::Op;
  struct Variable {
    Index index;
    Offset first_use;
    bool is_assigned = false;
  };

  Variable& variable(const std::string& name, Offset offset);
  Index emit(Op op, Offset offset, Index operand = 0);
  void emit_literal(Integer value, Offset offset);
  void land(Index jump) { result_.code[jump].operand = static_cast<Index>(result_.code.size()); }

  void conditional();
  void binary(int least_power);
  void short_circuit(bool is_and, int power, Offset offset);
  void unary();
  void primary();
  void draw(const std::string& name, Offset offset);
  void weighted_arms(Offset offset);

  Chance chance_product();
  Chance chance_power();
  Chance chance_atom();
  Chance limited(Chance value, Offset offset) const;
  Index add_distribution(std::vector<Chance> weights, const std::vector<Offset>& offsets, Offset offset);

  Scanner& in_;
  Program& program_;
  std::map<std::string, Chance> parameters_;
  std::map<std::string, Variable> variables_;
  Expression result_;
  std::string_view place_;
};

}  // namespace surely::delays
