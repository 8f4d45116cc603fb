// Reads and types MiniProb expressions, in a program, in an atom of a formula, or after --of.
#pragma once

#include <optional>

#include "models/languages/miniprob/program.hpp"
#include "models/text/scanner.hpp"

namespace surely::miniprob {

const Lexicon& lexicon();
std::optional<Type> type_named(std::string_view name);  // bool, var, uN or sN; N is not checked
Type checked_type(const Scanner& scanner, Type type);
std::string qualified_name(Scanner& scanner, std::string_view what);  // such as A::f

// Adds an expression that reads the whole variable.
Index add_variable(Expressions& pool, const Scope& scope, Index variable, Offset offset);

class ExpressionParser {
 public:
  ExpressionParser(Source& source, Scanner& scanner, Scope scope, Expressions& pool)
      : source_(source), scanner_(scanner), scope_(scope), pool_(pool) {}

  Index scalar();
  Index argument();  // a scalar, or a whole array
  Index target();    // a scalar variable, or an element
  Index constant(Cell value, Type type, Offset offset);

 private:
  Index binary(std::size_t level);
  Index operand();
  Index literal();
  Index reference(bool whole_array);
  Index add(Expression expression);

  Source& source_;
  Scanner& scanner_;
  Scope scope_;
  Expressions& pool_;
  std::pair<Index, Offset> bracketed_{no_index, 0};  // the last expression in brackets, and where they open
};

}  // namespace surely::miniprob
