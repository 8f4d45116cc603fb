// Works out what the nodes of a MiniProb program do, without numbering them. It changes nothing outside itself, so
// several can work ahead on different threads. A step runs on until the next random choice, through calls that make
// none.
#pragma once

#include "models/languages/miniprob/states.hpp"

namespace surely::miniprob {

using Mention = Index;  // of a state, in the drafts

// Words and coefficients here have the interpreter's numbers, and a link or a target is an earlier mention.
struct Drafts {
  struct Step {
    NodeInfo info;
    Index keys_end, edges_end;
  };

  Rows<Index> keys;  // of each mention
  Buffer<std::uint32_t> hashes;
  Buffer<Step> steps;
  Buffer<Edge> edges;

  void clear() {
    keys.clear();
    hashes.clear();
    steps.clear();
    edges.clear();
  }
};

class Interpreter {
 public:
  using Key = KeyTable::Key;

  Interpreter(const Program& program, const States& states);

  Drafts drafts;
  std::vector<Index> too_long;  // ascending: the functions found too long to inline, which changes later steps

  const Words& words() const { return words_; }
  const Coefficients& coefficients() const { return coefficients_; }

  // These add to the drafts, and throw Fault.
  Mention start();
  void step(Key node);  // of a running state
  Mention resume(Key call, Key exit);
  // What follows the entry function: the outcome with this number or, without the function, a node that spins for ever.
  Mention finish(Key exit, const std::function<Index(const Memory&)>& outcome_of);

 private:
  Mention mention(const State& state, const Memory& memory);
  Word append(Word word, Event event, Index function, const Memory& memory);
  Word word_of(Event event, Index function, const Memory& memory);
  bool is_inlined(const Instruction& step) const;
  Index skip_silent(Index at, const Memory& memory, bool passes_ticks = false) const;
  Index charged(Index share, const Integer& cost);
  Mention failure(Index function, const Memory& memory);
  Mention node_at(Index from, const Memory& memory);
  Mention call_node(Index at, const Memory& memory);
  Mention successor(Index from, const Memory& memory);
  void store(const Instruction& step, const Memory& memory) const;
  bool run_inline(const Instruction& call, const Memory& caller, Word& word, Index& fuel, std::size_t depth);
  bool try_inline(const Instruction& call, const Memory& memory, Word& word);
  void list_choices(Index at, const Memory& memory);
  std::span<const Index> weights_of(Index at, const Memory& memory);
  NodeInfo run_step(Key node);

  const Program& program_;
  const States& states_;
  const Liveness& liveness_;
  Words words_;
  Coefficients coefficients_;

  Frame current_{program_}, branch_{program_}, blank_{program_};
  Memory blank_memory_ = blank_.cleared(0);
  std::vector<Cell> callee_locals_;
  std::vector<std::vector<Cell>> inline_locals_;
  std::vector<std::pair<Index, Cell>> choices_;
  Buffer<Index> key_, weight_key_;
  KeyTable weight_keys_;
  Rows<Index> weights_;
};

}  // namespace surely::miniprob
