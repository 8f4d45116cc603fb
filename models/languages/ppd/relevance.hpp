// Which variables can still influence a run: those that flow into a later test, or into an operation that may fail.
// Runs that differ only in the others have the same future, so the decision graph forgets those.
#pragma once

#include <cstdint>
#include <vector>

#include "models/languages/ppd/program.hpp"

namespace surely::delays {

class Relevance {
 public:
  // The watched variables count as read at every choice of the scheduler.
  Relevance(const Program& program, const std::vector<Index>& watched);

  bool matters(Index instruction, Index variable) const {  // just before the instruction
    return sets_.empty() || (sets_[instruction][variable / 64] >> (variable % 64) & 1);
  }

 private:
  using Set = std::vector<std::uint64_t>;

  Set before(const Instruction& instruction, Index position, const std::vector<Index>& watched) const;

  std::vector<Set> sets_;  // empty if the program is too large to analyse
};

}  // namespace surely::delays
