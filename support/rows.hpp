// A list of lists in two allocations.
#pragma once

#include <cstdint>
#include <span>

#include "support/buffer.hpp"
#include "support/errors.hpp"
#include "support/parallel.hpp"

namespace surely {

using Index = std::uint32_t;
constexpr Index no_index = ~Index{0};

template <class T>
class Rows {
 public:
  Index size() const { return static_cast<Index>(starts_.size() - 1); }
  std::span<const T> operator[](Index row) const {
    return {items_.begin() + starts_[row], items_.begin() + starts_[row + 1]};
  }
  std::span<const T> items() const { return items_; }
  Index start(Index row) const { return starts_[row]; }  // of the row within items()

  // These build rows in order: push their items, then close the row.
  void push(const T& item) { items_.push_back(item); }
  void close_row() { starts_.push_back(static_cast<Index>(items_.size())); }
  void add_row(std::span<const T> row) {
    items_.append(row);
    close_row();
  }
  void clear() {
    starts_.resize(1);
    items_.clear();
  }

  // Builds rows from items in any order. `visit(emit)` calls emit(row, item) for each, and is run twice.
  template <class Visit>
  static Rows gather(Index rows, const Visit& visit) {
    Rows result;
    result.gather_more(rows, visit);
    return result;
  }

  // Adds rows in the same way, on several threads: `visit(i, emit)` is run twice for each i below the count, and no
  // two of those may emit to one row. The new rows are counted from 0, and the old ones can be read meanwhile.
  template <class Visit>
  void gather_in_parallel(Index rows, Index count, const Visit& visit) {
    gather_more(rows, [&](const auto& emit) {
      parallel_ranges(count, [&](std::size_t begin, std::size_t end) {
        for (auto i = static_cast<Index>(begin); i < end; ++i) visit(i, emit);
      });
    });
  }

 private:
  template <class Visit>
  void gather_more(Index rows, const Visit& visit) {
    const std::size_t old = starts_.size();
    starts_.resize(old + rows, 0);
    Index* const next = starts_.begin() + old;  // each row's length, then its start, and at last its end
    visit([next](Index row, const T&) { ++next[row]; });
    std::size_t total = items_.size();
    for (Index row = 0; row < rows; ++row) total += std::exchange(next[row], static_cast<Index>(total));
    if (total >= no_index) throw LimitReached("a table of the model has more than 2^32 entries");
    items_.extend(total - items_.size());
    visit([next, items = items_.begin()](Index row, const T& item) { items[next[row]++] = item; });
  }

  Buffer<Index> starts_{1, 0};
  Buffer<T> items_;
};

}  // namespace surely
