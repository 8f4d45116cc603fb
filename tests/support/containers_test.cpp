#include <doctest/doctest.h>

#include <array>
#include <map>
#include <numeric>
#include <random>

#include "support/key_table.hpp"
#include "support/lists.hpp"

using namespace surely;

TEST_CASE("a buffer keeps its values as it grows from the heap into pages, and as it is copied and moved") {
  Buffer<std::size_t> buffer;
  for (std::size_t i = 0; i < 1'500'000; ++i) buffer.push_back(i);
  buffer.resize(4'000'000, 1);
  Buffer<std::size_t> copy(3, 7);
  copy = buffer;
  buffer[5] = 0;
  const Buffer<std::size_t> moved = std::move(copy);
  CHECK(std::accumulate(moved.begin(), moved.end(), std::size_t{0}) == 1'499'999 * std::size_t{750'000} + 2'500'000);
  buffer.assign(2, 9);
  CHECK(std::vector(buffer.begin(), buffer.end()) == std::vector<std::size_t>{9, 9});
}

TEST_CASE("a key table numbers keys as a map does, also while it doubles on several threads") {
  std::mt19937 random(1);
  KeyTable table;
  std::map<std::vector<std::uint32_t>, Index> expected;
  std::size_t faults = 0;
  for (int round = 0; round < 250'000; ++round) {
    std::vector<std::uint32_t> key(random() % 4);
    for (std::uint32_t& word : key) word = random() % 300;
    const auto [entry, is_new] = expected.try_emplace(key, expected.size());
    const KeyTable::Entry found = table.insert(key);
    faults += found.index != entry->second || found.is_new != is_new;
  }
  for (const auto& [key, index] : expected)
    faults += table.find(key) != index || !std::ranges::equal(table[index], key);
  CHECK(faults == 0);
  CHECK(table.size() > 100'000);
  CHECK(table.find({300}) == no_index);
}

TEST_CASE("lists that share a pool give their items from the latest to the first") {
  Lists lists;
  std::array<Index, 3> heads{no_index, no_index, no_index};
  for (const Index item : {0, 1, 2, 4}) lists.prepend(heads[item % 2], item);
  std::array<std::vector<Index>, 3> items;
  for (std::size_t i = 0; i < heads.size(); ++i)
    lists.for_each(heads[i], [&](Index item) { items[i].push_back(item); });
  CHECK(items == std::array<std::vector<Index>, 3>{{{4, 2, 0}, {1}, {}}});
}

TEST_CASE("strong components are the classes of mutual reachability, bottom up") {
  std::mt19937 random(2);
  for (int trial = 0; trial < 100; ++trial) {
    const Index size = 1 + random() % 14;
    Graph graph;
    std::vector<unsigned> reached(size);
    for (Index from = 0; from < size; ++from) {
      reached[from] = 1U << from;
      for (auto edges = random() % 3; edges > 0; --edges) graph.push(random() % size);
      graph.close_row();
    }
    for (Index round = 0; round < size * size; ++round) {
      for (const Index to : graph[round % size]) reached[round % size] |= reached[to];
    }
    const Components components = strong_components(graph);
    for (Index pair = 0; pair < size * size; ++pair) {
      const Index a = pair / size, b = pair % size;
      CHECK((components.of[a] == components.of[b]) == (reached[a] == reached[b]));
      if (reached[a] >> b & 1) CHECK(components.of[b] <= components.of[a]);
    }
  }
}
