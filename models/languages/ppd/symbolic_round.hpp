// Runs a program from one cut point to the next on affine forms, in place of values. One case fixes the answer to every
// test of a form and every choice of the scheduler, along all sequences of draws. The cases together cover every state.
// An operation that may fail, or that is not understood, gives a case that leads to the error.
#pragma once

#include <functional>

#include "models/forms/affine/program.hpp"
#include "models/languages/ppd/relevance.hpp"

namespace surely::delays {

struct RoundSetting {
  const Program& program;
  const Relevance& relevance;
  const Expression* query;
  std::vector<bool> cuts;  // for each instruction; all loop heads are among them
  Index first_unknown;
  std::size_t work_left;  // in steps of expressions and instructions. At 0, LimitReached is thrown.
};

// In an outcome of such a case, the target is an instruction, and the update has a form for each variable of the
// program, with 0 for those that do not matter. At a normal end, the update holds only the value of the query,
// whose absolute value is then the only cost.
struct RoundCase {
  Inequalities guard;
  std::vector<AffineOutcome> outcomes;
  Index unknowns = 0, branches = 0;
};

// With `is_start`, the run stops at once if its first instruction is a cut point.
void for_each_case(RoundSetting& setting, Index instruction, const std::vector<AffineForm>& values, bool is_start,
                   const std::function<void(RoundCase)>& visit);

}  // namespace surely::delays
