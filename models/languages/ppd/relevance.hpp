// Which variables can still influence a run: those that flow into a later test, or into an operation that may fail.
// Runs that differ only in the others have the same future, so the translations forget those.
#pragma once

#include <cstdint>
#include <vector>

#include "models/languages/ppd/program.hpp"

namespace surely::delays {

// What a question looks at, besides how and when a run ends.
struct Interest {
  std::vector<Expression> everywhere = {};  // the atoms of a property
  std::optional<Expression> at_end = {};    // the expression of a posterior
  bool costs = false;
};

class Relevance {
 public:
  // For a decision graph. The watched variables count as read at every choice of the scheduler.
  Relevance(const Program& program, const std::vector<Index>& watched);
  Relevance(const Program& program, const Interest& interest);

  // Whether a run has to value the instruction's expression.
  bool needs_value(Index instruction) const { return is_needed_[instruction]; }

  bool matters(Index instruction, Index variable) const {  // just before the instruction
    return sets_.empty() || (sets_[instruction][variable / 64] >> (variable % 64) & 1);
  }

 private:
  using Set = std::vector<std::uint64_t>;

  struct Reads;

  void solve(const Program& program, const Reads& reads);
  Set after(const Program& program, Index position, const std::vector<Index>& returns) const;

  std::vector<bool> is_needed_;
  std::vector<Set> sets_;  // empty if the program is too large to analyse
};

}  // namespace surely::delays
