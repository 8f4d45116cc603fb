// Adds parts to a formula, each once, for the parser and for rewriting.
#pragma once

#include "models/logic/temporal/formula.hpp"

namespace surely {

class FormulaBuilder {
 protected:
  Index make(Operator op, Offset offset, Index left = no_index, Index right = no_index);
  Index negate(Index part, Offset offset);
  void drop_unused();  // last of all: sharing and double negations can leave parts that the root does not use

  Formula formula_;

 private:
  KeyTable known_;
};

}  // namespace surely
