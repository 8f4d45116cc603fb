// A stretch of nodes whose steps one interpreter drafts, on any thread, and which are then entered into the chain in
// order. Only entering gives numbers, so the chain is the same however the nodes are divided.
#pragma once

#include "models/languages/miniprob/interpreter.hpp"

namespace surely::miniprob {

class alignas(64) Batch {
 public:
  Batch(const Program& program, const States& states, KeyTable& nodes, Chain& chain)
      : interpreter(program, states), nodes_(nodes), chain_(chain) {}

  Interpreter interpreter;

  void clear();
  void load(Node begin, Node end, const std::vector<Index>& too_long);
  Node end() const { return end_; }

  // Touches neither the nodes nor the chain. It stops before a step that fails, and gives nothing if one finds a
  // function too long.
  void draft();
  bool has_step() const { return next_step_ < interpreter.drafts.steps.size(); }

  NodeInfo enter_step(std::vector<Edge>& edges);  // the next one
  Node enter(Mention last);                       // and the mentions before it

 private:
  void enter_mentions(Mention end);
  Word word_in_chain(Word word) {
    return word < words_.size() && words_[word] != no_index ? words_[word] : enter_word(word);
  }
  Word enter_word(Word word);
  Index coefficient_in_chain(Index coefficient);

  KeyTable& nodes_;
  Chain& chain_;
  Node end_ = 0;
  bool has_failed_ = false;  // its tables may then be half changed, so it drafts no more
  Rows<Index> running_;      // copies of keys, since the table may move
  Index next_step_ = 0, next_edge_ = 0;
  Buffer<Node> numbers_;  // of the mentions
  Buffer<Word> words_{1, Words::empty};
  Buffer<Index> coefficients_, key_;
};

}  // namespace surely::miniprob
