// Leaves as few calls as it can, so that the methods for loops apply. A procedure's last call of itself becomes a jump,
// and a procedure that is then not recursive is written out in place of its calls.
#pragma once

#include "models/languages/ppd/program.hpp"

namespace surely::delays {

struct Procedure {
  Index begin = 0, end = 0;  // in the code; only its last instruction leaves
  Index result = no_index;   // the hidden variable
};

// As it is given, the operand of a call is the number of its procedure, and the main statements come last.
void inline_procedures(Program& program, const std::vector<Procedure>& procedures, Index main);

}  // namespace surely::delays
