// Numbers the distinct keys it is given 0, 1, 2, ... Keys are short sequences of words, kept in one flat array.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>
#include <vector>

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
  Entry insert(Key key);
  Entry insert(std::initializer_list<std::uint32_t> key) { return insert(Key(key.begin(), key.size())); }
  Index find(Key key) const;  // no_index if it is absent
  Index find(std::initializer_list<std::uint32_t> key) const { return find(Key(key.begin(), key.size())); }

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
  std::vector<Slot> slots_ = std::vector<Slot>(16);
};

}  // namespace surely
