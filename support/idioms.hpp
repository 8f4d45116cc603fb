// Small operations on containers, and a base class, that the standard library lacks.
#pragma once

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

namespace surely {

// The base of a class that can be neither copied nor moved.
struct Pinned {
  Pinned() = default;
  Pinned(const Pinned&) = delete;
  Pinned& operator=(const Pinned&) = delete;
};

// Sorts the items and drops repeats.
template <class Item>
void make_set(std::vector<Item>& items) {
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

// Removes the last item, and gives it.
template <class Stack>
auto take_last(Stack& stack) {
  std::ranges::range_value_t<Stack> last = std::move(stack.back());
  stack.pop_back();
  return last;
}

// The function's result for each item, computed in order.
auto mapped(const auto& items, const auto& function) {
  std::vector<std::decay_t<decltype(std::invoke(function, *items.begin()))>> results;
  for (const auto& item : items) results.push_back(std::invoke(function, item));
  return results;
}

// The map's entry for the key. A missing one is computed first, so none is left behind if that throws.
template <class Map>
auto& memoised(Map& map, const typename Map::key_type& key, const auto& compute) {
  const auto known = map.find(key);
  return (known != map.end() ? known : map.emplace(key, compute()).first)->second;
}

}  // namespace surely
