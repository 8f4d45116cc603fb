// Reads the expressions of a program, and keeps its names. Private to the parser.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "models/languages/ppd/spelling.hpp"

namespace surely::delays {

// The probability of a choice.
struct Coin {
  Index distribution = no_index;  // of (p, 1 - p), unless p reads variables
  Expression toss = {};           // in that case: 1 with probability p, and else 0
};

class ExpressionParser {
 public:
  static constexpr std::size_t max_degree = 1000;

  // The program may have names already.
  ExpressionParser(Scanner& scanner, Program& program, SharedSource source);

  // `place` names where draws are not allowed, such as "a test"; if it is empty they are.
  Expression integer(std::string_view place);
  Expression query();
  Expression cost();
  Rational constant(std::string_view what);
  Coin coin();

  // A geometric sample has no finite list of outcomes. An expression reads it from a hidden variable, which the
  // statement must first count up to it.
  struct Geometric {
    Index failures;
    Coin success;
    Offset offset;
  };
  std::vector<Geometric> geometrics;

  // The value, with those guards of the variable's type that the types of its operands do not make needless.
  Expression stored_in(Index variable, Expression value, Offset offset) const;
  Expression made_of(std::initializer_list<Expression::Step> steps) const { return {steps, false, source_}; }

  bool is_declared(const std::string& name, bool as_local) const;
  void declare_parameter(Parameter parameter);
  Index declare_local(const std::string& name, Type type);
  void forget_locals() { locals_.clear(); }
  Index add_variable(const std::string& name, Type type);
  Index assigned_variable(const std::string& name, Offset offset);
  void warn_of_unassigned() const;

 private:
  class Reader;
  struct Variable {
    Index index;
    Offset first_use = 0;
    bool is_assigned = false;
  };

  Variable& variable(const std::string& name, Offset offset);
  std::optional<Chance> chance_of(const Expression& weight) const;  // nothing if it reads variables
  Index add_distribution(std::vector<Chance> weights, const std::vector<Offset>& offsets, Offset offset);

  Scanner& in_;
  Program& program_;
  SharedSource source_;
  std::map<std::string, Index> parameters_;
  std::map<std::string, Variable> globals_, locals_;
};

}  // namespace surely::delays
