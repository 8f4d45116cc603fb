// What a stretch of letters does to a visibly pushdown Buchi automaton: from each state to each other, whether a run
// leads there, and whether one passes an accepting state. These transition profiles form a finite monoid (Buchi, 1962).
#pragma once

#include "models/logic/automata/safra.hpp"
#include "models/logic/automata/vpa.hpp"

namespace surely {

using Profile = Index;

class Profiles {
 public:
  // Making profiles throws AllowanceSpent once it has taken that much work.
  Profiles(Vpa automaton, std::size_t work) : automaton_(std::move(automaton)), work_left_(work) {}
  void lift_allowance() { work_left_ = Allowance().work; }

  const Vpa& automaton() const { return automaton_; }

  Profile of(std::span<const Letter> letters);  // they close only frames that they open; one left open never ends
  Profile frame(Letter opening, Profile inside, Letter closing);
  Profile then(Profile first, Profile second);

  void successors(Profile profile, Index state, std::vector<Successor>& result) const;  // appends

 private:
  enum Way : Index { none, plain, accepting };

  Index size() const { return static_cast<Index>(automaton_.states.size()); }
  Index arrival(Index state) const { return automaton_.states[state].accepting ? accepting : plain; }
  void start_draft();
  void add_way(Index from, Index to, Index way) {
    draft_[from * size() + to] = std::max(draft_[from * size() + to], way);
  }
  Profile of(Letter letter);

  Vpa automaton_;
  std::size_t work_left_;
  KeyTable table_;  // the best way between each two states, row by row
  std::vector<Index> draft_;
};

}  // namespace surely
