#include "support/key_table.hpp"

#include <algorithm>

#include "support/errors.hpp"

namespace surely {
namespace {

std::uint32_t hash_of(KeyTable::Key key) {
  std::uint64_t hash = key.size();
  for (const std::uint32_t word : key) {
    hash = (hash ^ word) * 0x9E3779B97F4A7C15ULL;
    hash ^= hash >> 29;
  }
  return static_cast<std::uint32_t>(hash * 0xBF58476D1CE4E5B9ULL >> 32);
}

}  // namespace

std::size_t KeyTable::slot_of(Key key, std::uint32_t hash) const {
  const std::size_t mask = slots_.size() - 1;
  for (std::size_t at = hash & mask;; at = (at + 1) & mask) {
    const Slot& slot = slots_[at];
    if (slot.index == no_index || (slot.hash == hash && std::ranges::equal(keys_[slot.index], key))) return at;
  }
}

Index KeyTable::find(Key key) const { return slots_[slot_of(key, hash_of(key))].index; }

KeyTable::Entry KeyTable::insert(Key key) {
  const std::uint32_t hash = hash_of(key);
  Slot& slot = slots_[slot_of(key, hash)];
  if (slot.index != no_index) return {slot.index, false};
  if (keys_.items().size() + key.size() >= no_index / 2) throw LimitReached("the model's states take more than 8 GB");
  const Index index = size();
  slot = {index, hash};
  keys_.add_row(key);
  if (std::size_t{size()} * 8 > slots_.size() * 5) grow();
  return {index, true};
}

void KeyTable::grow() {
  std::vector<Slot> larger(slots_.size() * 2);
  const std::size_t mask = larger.size() - 1;
  for (const Slot& slot : slots_) {
    if (slot.index == no_index) continue;
    std::size_t at = slot.hash & mask;
    while (larger[at].index != no_index) at = (at + 1) & mask;
    larger[at] = slot;
  }
  slots_ = std::move(larger);
}

}  // namespace surely
