// The nodes of a MiniProb program's chain, each stored as a few words with only the variables that matter, bit-packed.
#pragma once

#include <atomic>
#include <deque>
#include <mutex>

#include "models/languages/miniprob/liveness.hpp"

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

  bool links_to_node() const { return kind == calling || kind == attempt || kind == root || kind == rejected; }

  // A key starts with these few words, and goes on with the variables. Most nodes are running, and need only one.
  std::size_t head_size() const { return kind == running ? 1 : kind == attempt ? 4 : 3; }
  void write(Index* key) const {
    key[0] = instruction << kind_bits | kind;
    if (kind == running) return;
    key[1] = word;
    key[2] = link;
    if (kind == attempt) key[3] = second;
  }
  static State read(KeyTable::Key key) {
    const auto kind = static_cast<Kind>(key[0] & ((1 << kind_bits) - 1));
    if (kind == running) return {kind, key[0] >> kind_bits};
    return {kind, key[0] >> kind_bits, key[1], key[2], kind == attempt ? key[3] : Words::empty};
  }
  static constexpr unsigned kind_bits = 4;
};

// Turns states into keys and back. Threads may share it.
class States {
 public:
  States(std::shared_ptr<const Program> program, const std::vector<Atom>& atoms, const std::vector<Index>& answer);

  const Labels& labels() const { return labels_; }
  const Liveness& liveness() const { return liveness_; }

  void pack(const State& state, const Memory& memory, Buffer<Index>& key) const;  // replaces the key
  void restore(KeyTable::Key key, const Memory& memory) const;  // sets the variables that it holds, and no others
  std::string describe(KeyTable::Key key) const;

 private:
  struct Field {
    Index cell;
    Type type;
    bool is_global;
  };
  using Layout = std::vector<Field>;

  std::vector<Index> held(const State& state) const;
  const Layout& layout(const State& state) const;
  const Layout& make_layout(const State& state, std::atomic<const Layout*>& place) const;

  std::shared_ptr<const Program> program_;
  Labels labels_;
  Liveness liveness_;
  mutable std::mutex mutex_;  // layouts are made on demand
  mutable std::deque<Layout> made_;
  mutable std::vector<std::atomic<const Layout*>> layouts_;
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
