// Reads and types MiniProb expressions, in a program, in an atom of a formula, or after --of.
#pragma once

#include <optional>

#include "models/languages/miniprob/program.hpp"
#include "models/text/expressions.hpp"

namespace surely::miniprob {

const Lexicon& lexicon();
std::optional<Type> type_named(std::string_view name);  // bool, var, uN or sN; N is not checked
Type checked_type(const Scanner& scanner, Type type);
std::string qualified_name(Scanner& scanner, std::string_view what);  // such as A::f

// Adds an expression that reads the whole variable.
Index add_variable(Expressions& pool, const Scope& scope, Index variable, Offset offset);

class ExpressionParser : ExpressionReader<Op, Index> {
 public:
  // In an atom, equality may also be written '=', as in PRISM.
  ExpressionParser(Scanner& scanner, Scope scope, Expressions& pool, bool is_atom = false);

  Index scalar() { return read(); }
  Index argument();                            // a scalar, or a whole array
  Index target() { return reference(false); }  // a scalar variable, or an element
  Index constant(Cell value, Type type, Offset offset);

 private:
  bool is_operator(const Use& use) override { return is_atom_ || use.spelling != "="; }
  Index operand() override;
  Index apply(const Use& use, Operands operands) override;
  void close_bracket(Index& inner) override;

  Index literal();
  Index reference(bool whole_array);
  Index add(Expression expression);

  Scope scope_;
  Expressions& pool_;
  bool is_atom_;
  Index bracketed_ = no_index;  // the last expression that stood in brackets
};

}  // namespace surely::miniprob
