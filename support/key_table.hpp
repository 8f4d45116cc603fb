// Numbers the distinct keys it is given 0, 1, 2, ... Keys are short sequences of words, kept in one flat array.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>

#include "support/graph.hpp"

namespace surely {

class KeyTable {
 public:
  using Key = std::span<const std::uint32_t>;
  struct Entry {
    Index index;
    bool is_new;
  };

  // The key must not point into this table.
  Entry insert(Key key) { return insert(key, hash_of(key)); }
  Entry insert(std::initializer_list<std::uint32_t> key) { return insert(Key(key.begin(), key.size())); }
  Index find(Key key) const;  // no_index if it is absent
  Index find(std::initializer_list<std::uint32_t> key) const { return find(Key(key.begin(), key.size())); }

  // A table may go by hashes of its user's own, if it is given one with every key. Knowing them early lets it prefetch.
  static std::uint32_t hash_of(Key key, std::uint64_t seed = 0);
  Entry insert(Key key, std::uint32_t hash);
  void prefetch(std::uint32_t hash) const { __builtin_prefetch(&slots_[hash & (slots_.size() - 1)]); }
  void stop_inserting() { slots_ = {}; }  // frees all but the keys, which can then only be read by index

  Key operator[](Index index) const { return keys_[index]; }  // valid until the next insertion
  Index size() const { return keys_.size(); }

 private:
  struct Slot {
    Index index = no_index;
    std::uint32_t hash = 0;
  };

  std::size_t slot_of(Key key, std::uint32_t hash) const;
  void grow();

  Rows<std::uint32_t> keys_;
  Buffer<Slot> slots_{16};
};

}  // namespace surely
