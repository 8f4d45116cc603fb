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
  class IntegerReader;
  class ChanceReader;
  struct Variable {
    Index index;
    Offset first_use;
    bool is_assigned = false;
  };

  Variable& variable(const std::string& name, Offset offset);
  Index add_distribution(std::vector<Chance> weights, const std::vector<Offset>& offsets, Offset offset);

  Scanner& in_;
  Program& program_;
  std::map<std::string, Chance> parameters_;
  std::map<std::string, Variable> variables_;
};

}  // namespace surely::delays
