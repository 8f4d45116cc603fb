// Directed graphs in flat arrays, and their strongly connected components.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace surely {

using Index = std::uint32_t;
constexpr Index no_index = ~Index{0};

// A list of lists in two allocations. Rows are built in order: push their items, then close the row.
template <class T>
class Rows {
 public:
  Index size() const { return static_cast<Index>(starts_.size() - 1); }
  std::span<const T> operator[](Index row) const {
    return {items_.data() + starts_[row], items_.data() + starts_[row + 1]};
  }
  const std::vector<T>& items() const { return items_; }
  Index start(Index row) const { return starts_[row]; }  // of the row within items()

  void reserve(std::size_t more_rows, std::size_t more_items) {
    starts_.reserve(starts_.size() + more_rows);
    items_.reserve(items_.size() + more_items);
  }
  void push(const T& item) { items_.push_back(item); }
  void close_row() { starts_.push_back(static_cast<Index>(items_.size())); }
  void add_row(std::span<const T> row) {
    items_.insert(items_.end(), row.begin(), row.end());
    close_row();
  }

  // Builds rows from items in any order. `visit(emit)` calls emit(row, item) for each, and is run twice.
  template <class Visit>
  static Rows gather(Index rows, const Visit& visit) {
    Rows result;
    result.starts_.assign(std::size_t{rows} + 2, 0);
    visit([&](Index row, const T&) { ++result.starts_[row + 2]; });
    for (std::size_t i = 2; i < result.starts_.size(); ++i) result.starts_[i] += result.starts_[i - 1];
    result.items_.resize(result.starts_.back());
    visit([&](Index row, const T& item) { result.items_[result.starts_[row + 1]++] = item; });
    result.starts_.pop_back();
    return result;
  }

 private:
  std::vector<Index> starts_{0};
  std::vector<T> items_;
};

using Graph = Rows<Index>;  // the successors of each vertex

// Strongly connected components, bottom up: every edge leads to the same component or an earlier one.
struct Components {
  Rows<Index> members;    // ascending within each component
  std::vector<Index> of;  // the component of each vertex
};

Components strong_components(const Graph& graph);

// The components that no edge leaves.
std::vector<Index> bottom_components(const Graph& graph, const Components& components);

}  // namespace surely
