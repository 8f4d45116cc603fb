#include "models/languages/miniprob/batch.hpp"

namespace surely::miniprob {

void Batch::clear() {
  interpreter.drafts.clear();
  running_.clear();
  numbers_.clear();
  next_step_ = next_edge_ = 0;
}

void Batch::load(Node begin, Node end, const std::vector<Index>& too_long) {
  clear();
  interpreter.too_long = too_long;
  end_ = end;
  for (Node node = begin; node < end; ++node) {
    if (State::read(nodes_[node]).kind == State::running) running_.add_row(nodes_[node]);
  }
}

void Batch::draft() {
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

Word Batch::enter_word(Word word) {
  const Words& own = interpreter.words();
  if (word >= words_.size()) words_.resize(word + 1, no_index);
  std::vector<Word> missing;
  for (Word prefix = word; words_[prefix] == no_index; prefix = own.prefix(prefix)) missing.push_back(prefix);
  for (; !missing.empty(); missing.pop_back())
    words_[missing.back()] = chain_.words.append(words_[own.prefix(missing.back())], own.last(missing.back()));
  return words_[word];
}

Index Batch::coefficient_in_chain(Index coefficient) {
  if (coefficient >= coefficients_.size()) coefficients_.resize(coefficient + 1, no_index);
  Index& known = coefficients_[coefficient];
  if (known == no_index) known = chain_.coefficients.intern(interpreter.coefficients()[coefficient]);
  return known;
}

void Batch::enter_mentions(Mention end) {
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

Node Batch::enter(Mention last) {
  enter_mentions(last + 1);
  return numbers_[last];
}

NodeInfo Batch::enter_step(std::vector<Edge>& edges) {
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

}  // namespace surely::miniprob
