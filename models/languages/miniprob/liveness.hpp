// Which variables can still matter: to a guard, an observation, a possible fault, an atom or the answer. The rest are
// forgotten, which merges positions and exits that nobody can tell apart. A variable that only feeds forgotten
// ones is forgotten too, and a global that a function neither reads nor writes stays with the caller.
#pragma once

#include "models/languages/miniprob/labels.hpp"

namespace surely::miniprob {

// A set of the variables of one scope.
class VariableSet {
 public:
  bool contains(Index variable) const { return (word(variable / 64) >> (variable % 64)) & 1; }
  bool insert(Index variable);  // these tell whether the set grew
  bool insert(const VariableSet& other);
  void erase(Index variable);
  std::vector<Index> members() const;

 private:
  std::uint64_t word(std::size_t i) const { return i == 0 ? first_ : i <= more_.size() ? more_[i - 1] : 0; }
  std::uint64_t& word_to_change(std::size_t i);

  std::uint64_t first_ = 0;
  std::vector<std::uint64_t> more_;
};

class Liveness {
 public:
  // `answer` is what the question reads when the entry function returns.
  Liveness(const Program& program, const Labels& labels, const std::vector<Index>& answer);

  const VariableSet& before(Index instruction) const { return before_[instruction]; }
  VariableSet across(Index call) const;  // what the caller keeps while the callee runs
  const VariableSet& results(Index function) const { return results_[function]; }  // read after its return
  const VariableSet& written_globals(Index function) const { return written_[function]; }
  Index function_of(Index instruction) const { return function_of_[instruction]; }

  // It makes no choice and no observation, and its calls nest only a few deep.
  bool is_plain(Index function) const { return plain_[function]; }

  bool is_recursive(Index call) const;  // its callee can call its caller again
  // It is recursive, and its caller only hands its results on. So the callee's return can stand for the caller's.
  bool is_tail_call(Index call) const;

 private:
  void summarise_functions();
  VariableSet transfer(Index instruction);
  void call_transfer(Index instruction, VariableSet& live);
  void read(Index expression, bool wanted, VariableSet& live) const;
  bool may_fault(Index expression) const;
  void schedule(Index function);

  const Program& program_;
  const Labels& labels_;
  Graph callers_;
  Components groups_;  // of functions that call each other
  std::vector<Index> function_of_, agenda_;
  std::vector<VariableSet> before_, results_, written_;
  std::vector<bool> plain_, scheduled_;
};

}  // namespace surely::miniprob
