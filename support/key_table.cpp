#include "support/key_table.hpp"

#include <algorithm>

#include "support/errors.hpp"

namespace surely {

std::uint32_t KeyTable::hash_of(Key key, std::uint64_t seed) {
  std::uint64_t hash = seed * 0xD6E8FEB86659FD93ULL + key.size();
  for (const std::uint32_t word : key) {
    hash = (hash ^ word) * 0x9E3779B97F4A7C15ULL;
    hash ^= hash >> 29;
  }
  return static_cast<std::uint32_t>(hash * 0xBF58476D1CE4E5B9ULL >> 32);
}

std::size_t KeyTable::slot_of(Key key, std::uint32_t hash) const {
  const std::size_t mask = slots_.size() - 1;
  for (std::size_t at = hash & mask;; at = (at + 1) & mask) {
    const Slot& slot = slots_[at];
    if (slot.index == no_index || (slot.hash == hash && std::ranges::equal(keys_[slot.index], key))) return at;
  }
}

Index KeyTable::find(Key key) const { return slots_[slot_of(key, hash_of(key))].index; }

KeyTable::Entry KeyTable::insert(Key key, std::uint32_t hash) {
  Slot& slot = slots_[slot_of(key, hash)];
  if (slot.index != no_index) return {slot.index, false};
  if (keys_.items().size() + key.size() >= no_index / 2) throw LimitReached("the model's states take more than 8 GB");
  const Index index = size();
  slot = {index, hash};
  keys_.add_row(key);
  if (std::size_t{size()} * 8 > slots_.size() * 5) grow();
  return {index, true};
}

// The table doubles in place. A run of taken slots is rearranged within its own span and the same span of the new half,
// so runs are independent. Each range of slots takes the runs that follow its empty ones.
void KeyTable::grow() {
  const std::size_t half = slots_.size();
  slots_.resize(2 * half);
  const std::size_t mask = 2 * half - 1;
  const auto place = [&](const Slot& slot) {
    std::size_t at = slot.hash & mask;
    while (slots_[at].index != no_index) at = (at + 1) & mask;
    slots_[at] = slot;
  };

  const auto next_empty = [&](std::size_t at) {
    while (at < half && slots_[at].index != no_index) ++at;
    return at;
  };

  std::vector<Slot> wrapping;  // the run around the end of the table
  for (std::size_t at = 0; slots_[at].index != no_index; ++at) wrapping.push_back(std::exchange(slots_[at], {}));
  for (std::size_t at = half - 1; slots_[at].index != no_index; --at) wrapping.push_back(std::exchange(slots_[at], {}));
  std::vector<std::size_t> borders;
  for (std::size_t at = 0; at < half; at += 16 * range_length) borders.push_back(next_empty(at));
  borders.push_back(half);
  parallel_for(borders.size() - 1, [&](std::size_t range) {
    for (std::size_t at = borders[range] + 1; at < borders[range + 1]; ++at) {
      if (slots_[at].index != no_index) place(std::exchange(slots_[at], {}));
    }
  });
  for (const Slot& slot : wrapping) place(slot);
}

}  // namespace surely
