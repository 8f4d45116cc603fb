// What a run shows to a temporal property: letters, and the stretches of them between two random choices.
#pragma once

#include <cstdint>
#include <vector>

#include "support/key_table.hpp"

namespace surely {

using Valuation = std::uint64_t;  // bit i tells whether atom i holds
constexpr std::size_t max_atoms = 64;

enum class Role : std::uint8_t {
  inner,   // a statement, a failed observation or a rule
  opens,   // a call or a query
  closes,  // a return
  unwinds  // only in a simulated trace, and not a position: a frame ends, and the next position is its closer
};

struct Letter {
  Role role = Role::inner;
  Valuation atoms = 0;

  bool operator==(const Letter&) const = default;
};

using Word = Index;

// Words share their prefixes, and equal words have one number.
class Words {
 public:
  static constexpr Word empty = 0;

  Word append(Word prefix, Letter letter) {
    const Word likely = entries_[prefix].latest_extension;
    return likely != empty && entries_[likely].last == letter ? likely : extend(prefix, letter);
  }
  Word prefix(Word word) const { return entries_[word].prefix; }
  Letter last(Word word) const { return entries_[word].last; }
  Index length(Word word) const { return entries_[word].length; }
  std::vector<Letter> letters(Word word) const {
    std::vector<Letter> result(length(word));
    for (; word != empty; word = prefix(word)) result[length(word) - 1] = last(word);
    return result;
  }

 private:
  struct Entry {
    Letter last;
    Word prefix = empty, latest_extension = empty;
    Index length = 0;
  };

  Word extend(Word prefix, Letter letter) {
    const auto [index, is_new] =
        table_.insert({prefix, static_cast<Index>(letter.role), static_cast<Index>(letter.atoms),
                       static_cast<Index>(letter.atoms >> 32)});
    if (is_new) entries_.push_back({letter, prefix, empty, length(prefix) + 1});
    return entries_[prefix].latest_extension = index + 1;
  }

  std::vector<Entry> entries_{1};
  KeyTable table_;
};

}  // namespace surely
