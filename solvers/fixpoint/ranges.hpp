// Loops over the rows of one component, shared among threads if there are many. Each thread gets one range, and so
// finds its rows in its own cache. Totals are formed over fixed parts, so no rounding depends on the thread count.
#pragma once

#include "solvers/fixpoint/upward.hpp"
#include "support/rows.hpp"

namespace surely {

template <class Real>
constexpr Index rows_at_once = std::is_same_v<Real, WideFloat> ? 128 : 1024;

// Calls work(begin, end) for ranges that cover those rows, in the caller's arithmetic.
template <class Real, class Work>
void for_ranges(Index begin, Index end, const Work& work) {
  if (end - begin <= rows_at_once<Real>) return work(begin, end);
  const Index count = std::min<Index>(thread_count(), (end - begin - 1) / rows_at_once<Real> + 1);
  const auto border = [&](std::size_t i) { return static_cast<Index>(begin + i * (end - begin) / count); };
  parallel_for(count, [&, precision = WideFloat::precision](std::size_t i) {
    const Upward<WideFloat>::Scope scope(precision);  // the hardware's rounding mode is inherited
    work(border(i), border(i + 1));
  });
}

template <class Real, class Work>
void for_rows(Index count, const Work& work) {
  for_ranges<Real>(0, count, [&](Index begin, Index end) {
    for (Index row = begin; row < end; ++row) work(row);
  });
}

// Calls work(row, total) for each row. Totals start at `Total{}`, and are combined by `+=`.
template <class Real, class Total, class Work>
Total total_of_rows(Index count, const Work& work) {
  const auto total_of = [&](Index begin, Index end) {
    Total total{};
    for (Index row = begin; row < end; ++row) work(row, total);
    return total;
  };
  constexpr Index length = 4 * rows_at_once<Real>;
  if (count <= length) return total_of(0, count);
  Array<Total> parts((count - 1) / length + 1);
  for_ranges<Real>(0, count, [&](Index begin, Index end) {
    for (Index i = (begin + length - 1) / length; i * length < end; ++i)
      parts[i] = total_of(i * length, std::min(count, (i + 1) * length));
  });
  Total total{};
  for (const Total& part : parts) total += part;
  return total;
}

// Calls the test for every row, even after one has failed.
template <class Real, class Test>
bool all_rows(Index count, const Test& test) {
  return total_of_rows<Real, Index>(count, [&](Index row, Index& failures) { failures += !test(row); }) == 0;
}

// As a total: the greatest absolute value, or NaN if there was one.
template <class Real>
struct Largest {
  Real size = 0;

  void include(const Real& value) {
    const Real opposite = -value;
    const Real& magnitude = std::max(value, opposite);
    if (!(magnitude <= size) && size >= 0) size = magnitude;
  }
  void operator+=(const Largest& other) { include(other.size); }
};

}  // namespace surely
