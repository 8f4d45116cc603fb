// The untimed steps of a program between two of its forks, worked out once for each state.
// A fork is a choice, a probabilistic choice or an assignment that samples.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "models/forms/decisions/graph.hpp"
#include "models/languages/ppd/program.hpp"

namespace surely::delays {

struct Move {
  enum class Arrival { fork, end, violation, late };
  Arrival arrival = Arrival::late;
  Index state = 0;  // of the fork
  Index steps = 0;
  Index waits = 0;
  Index weight = 0;
};

// States, multisets of waits and weights are numbered as they are found. Waits 0 is none, and weight 0 is 1.
class Moves {
 public:
  static constexpr std::size_t max_outcomes = 10'000'000;  // of one assignment

  Moves(const Program& program, const std::vector<Index>& watched, bool counts_waits);
  ~Moves();

  Move first(Index budget);
  // A move of more steps than the budget arrives late. The first call for a state must have the largest budget.
  // The span lasts until the next call.
  std::span<const Move> from(Index state, Index budget);
  Index join(Index waits, Index more);

  const State& state(Index index) const;
  std::vector<State> take_states();
  Waits waits(Index index) const;
  std::vector<Waits> all_waits() const;
  std::vector<Weight> all_weights() const;

 private:
  class Explorer;
  std::unique_ptr<Explorer> explorer_;
};

}  // namespace surely::delays
