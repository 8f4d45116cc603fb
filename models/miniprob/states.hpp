// The nodes of a MiniProb program's chain, each stored as a few words with only the variables that matter, bit-packed.
#pragma once

#include "models/miniprob/liveness.hpp"

namespace surely::miniprob {

struct State {
  enum Kind : Index {
    running,   // about to execute an instruction; holds what is live there
    calling,   // at a call or a query; holds what the caller keeps. `link` is the entry
    attempt,   // the call within a query. `link` is the entry, and `second` the word of a failed observation
    retry,     // that failed observation. `link` is the attempt
    returned,  // an exit; holds the function's results
    failed,    // the exit of a frame that a failed observation unwinds
    spinning,  // shows its word for ever
    root,      // the call of the entry function. `link` is the entry
    rejected,  // the failed observation that ends the program. `link` follows it
    ended      // an exit of the whole program. `link` numbers the outcome
  } kind = running;
  Index instruction = 0;
  Word word = Words::empty;
  Index link = no_index;
  Word second = Words::empty;
};

class States {
 public:
  States(std::shared_ptr<const Program> program, const std::vector<Atom>& atoms, const std::vector<Index>& answer);

  const Labels& labels() const { return labels_; }
  const Liveness& liveness() const { return liveness_; }

  Node intern(const State& state, const Memory& memory);
  State state(Node node) const;
  void restore(Node node, const Memory& memory);  // sets the variables that the node holds, and no others

  std::string describe(Node node);

 private:
  struct Field {
    Index cell;
    Type type;
    bool is_global;
  };

  std::vector<Index> held(const State& state) const;
  const std::vector<Field>& layout(const State& state);

  std::shared_ptr<const Program> program_;
  Labels labels_;
  Liveness liveness_;
  KeyTable table_;
  std::vector<std::optional<std::vector<Field>>> layouts_;
  std::vector<Index> key_;
};

// Space for the values of one activation of any function.
class Frame {
 public:
  explicit Frame(const Program& program) : program_(program), globals_(program.globals.cells) {}

  Memory cleared(Index function);
  Memory copy_of(const Memory& memory);

 private:
  const Program& program_;
  std::vector<Cell> globals_, locals_;
};

}  // namespace surely::miniprob
