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

  void clear() {
    interpreter.drafts.clear();
    running_.clear();
    numbers_.clear();
    next_step_ = next_edge_ = 0;
  }

  void load(Node begin, Node end, const std::vector<Index>& too_long) {
    clear();
    interpreter.too_long = too_long;
    end_ = end;
    for (Node node = begin; node < end; ++node) {
      if (State::read(nodes_[node]).kind == State::running) running_.add_row(nodes_[node]);
    }
  }

  Node end() const { return end_; }

  // Touches neither the nodes nor the chain. It stops before a step that fails, and gives nothing if one finds a
  // function too long.
  void draft() {
    constexpr std::size_t most_words = 1 << 22;  // of keys that wait to be entered
    Drafts& drafts = interpreter.drafts;
    const std::size_t known = interpreter.too_long.size();
    try {
      for (Index i = 0; !has_failed_ && i < running_.size() && drafts.keys.items().size() < most_words; ++i) {
        interpreter.step(running_[i]);
        if (interpreter.too_long.size() == known) continue;
        drafts.steps.clear();
        return;
      }
    } catch (...) {
      has_failed_ = true;  // whoever enters the batch does that step again, and meets the failure in its turn
    }
  }

  bool has_step() const { return next_step_ < interpreter.drafts.steps.size(); }

  // The next one.
  NodeInfo enter_step(std::vector<Edge>& edges) {
    const Drafts& drafts = interpreter.drafts;
    Drafts::Step step = drafts.steps[next_step_++];
    enter_mentions(step.keys_end);
    for (; next_edge_ < step.edges_end; ++next_edge_) {
      const Edge& edge = drafts.edges[next_edge_];
      edges.push_back({coefficient_in_chain(edge.via), numbers_[edge.target]});
    }
    step.info.word = word_in_chain(step.info.word);
    return step.info;
  }

  // And the mentions before it.
  Node enter(Mention last) {
    enter_mentions(last + 1);
    return numbers_[last];
  }

 private:
  Word enter_word(Word word) {
    const Words& own = interpreter.words();
    if (word >= words_.size()) words_.resize(word + 1, no_index);
    std::vector<Word> missing;
    for (Word prefix = word; words_[prefix] == no_index; prefix = own.prefix(prefix)) missing.push_back(prefix);
    for (; !missing.empty(); missing.pop_back())
      words_[missing.back()] = chain_.words.append(words_[own.prefix(missing.back())], own.last(missing.back()));
    return words_[word];
  }

  Index coefficient_in_chain(Index coefficient) {
    if (coefficient >= coefficients_.size()) coefficients_.resize(coefficient + 1, no_index);
    Index& known = coefficients_[coefficient];
    if (known == no_index) known = chain_.coefficients.intern(interpreter.coefficients()[coefficient]);
    return known;
  }

  void enter_mentions(Mention end) {
    constexpr Index ahead = 24;  // hides the wait for memory, which is most of the cost of a large table
    const Drafts& drafts = interpreter.drafts;
    for (auto mention = static_cast<Mention>(numbers_.size()); mention < end; ++mention) {
      if (mention + ahead < drafts.hashes.size()) nodes_.prefetch(drafts.hashes[mention + ahead]);
      KeyTable::Key key = drafts.keys[mention];
      if (State state = State::read(key); state.kind != State::running) {
        state.word = word_in_chain(state.word);
        state.second = word_in_chain(state.second);
        if (state.links_to_node()) state.link = numbers_[state.link];
        key_.clear();
        key_.append(key);
        state.write(key_.begin());
        key = key_;
      }
      numbers_.push_back(nodes_.insert(key, drafts.hashes[mention]).index);
    }
  }

  Word word_in_chain(Word word) {
    return word < words_.size() && words_[word] != no_index ? words_[word] : enter_word(word);
  }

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
