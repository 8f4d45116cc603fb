// Expands a system of power series order by order, in exact numbers or in balls.
//
// Each series is a sum of earlier or equally late coefficients of others, times constants; or a product of two that
// have no constant term. In balls the product is relaxed (van der Hoeven, 2002): blocks of doubling length are
// multiplied as soon as they are known, so n orders cost about n log^2 n. Work is counted, never timed.
#pragma once

#include <deque>

#include "algebra/number_field.hpp"
#include "models/forms/equations/elimination.hpp"
#include "models/forms/equations/system.hpp"
#include "support/progress.hpp"

namespace surely::series {

using Order = std::size_t;
constexpr Order never = ~Order{0} / 4;

// The series are numbered: the rows, the constant 1, and the products.
struct Plan {
  struct Link {  // the value of the term, times z^delay, times the source
    Term term;
    Index source;
    Order delay;
  };

  Rows<Link> rows;
  std::vector<std::pair<Index, Index>> products;  // of rows
  Components at_once;  // of the links between rows without delay, whose matrix must have a spectral radius below 1
  Index goal = 0;      // a row

  Index constant() const { return rows.size(); }
  Index product(std::size_t index) const { return constant() + 1 + static_cast<Index>(index); }
};

struct WorkSpent {};

// A ball without a precision of its own, so that a vector of them is one for Arb.
struct Rounded : Owned<arb_struct>, BinaryOperators<Rounded> {
  static inline thread_local Precision precision = 0;

  Rounded(slong value = 0) { arb_set_si(get(), value); }
  Rounded(const Ball& value) { arb_set(get(), value.get()); }

  bool is_zero() const { return arb_is_zero(get()); }
  Enclosure enclosure() const {
    Ball ball(0, precision);
    arb_set(ball.get(), get());
    return Enclosure::of(ball);
  }
  Rounded& operator+=(const Rounded& other) { return arb_add(get(), get(), other.get(), precision), *this; }
  Rounded& operator-=(const Rounded& other) { return arb_sub(get(), get(), other.get(), precision), *this; }
  Rounded& operator/=(const Rounded& other) { return arb_div(get(), get(), other.get(), precision), *this; }
};
static_assert(sizeof(Rounded) == sizeof(arb_struct));

template <class Scalar>
class Expansion : Pinned {
  static constexpr bool is_rounded = std::is_same_v<Scalar, Rounded>;
  static constexpr Order shortest_block = is_rounded ? 64 : never;
  static constexpr std::size_t most_kept = 1 << 25;  // coefficients

 public:
  // A unit of work is very roughly 10 ns. This and `advance` throw WorkSpent.
  Expansion(const Plan& plan, const std::function<Scalar(const Term&)>& value_of, std::size_t work)
      : plan_(plan), work_left_(work), series_(plan.product(plan.products.size())), ahead_(plan.products.size()) {
    for (const Plan::Link& link : plan.rows.items()) {
      weights_.push_back(value_of(link.term));
      series_[link.source].memory = std::max(series_[link.source].memory, link.delay + 1);
    }
    for (const auto& [left, right] : plan.products) series_[left].memory = series_[right].memory = never;
    series_[plan.constant()].values.emplace_back(1);
    for (Index group = 0; group < plan.at_once.members.size(); ++group) add_loop(group);
  }

  Order order() const { return order_; }
  const Scalar& total() const { return total_; }  // of the goal's coefficients, from the order 1 to this one

  void advance() {
    note_progress(++order_);
    spend(1 + weights_.size() + series_.size());
    for (std::size_t i = 0; i < plan_.products.size(); ++i) put(plan_.product(i), product(i));

    auto loop = loops_.begin();
    for (Index group = 0; group < plan_.at_once.members.size(); ++group) {
      const auto rows = plan_.at_once.members[group];
      if (loop == loops_.end() || loop->first != group) {
        put(rows[0], sum_of_links(rows[0]));
        continue;
      }
      std::vector<Scalar> values(rows.size());
      for (const Index row : rows) values.push_back(sum_of_links(row));
      values = (loop++)->second.solution(std::move(values));
      for (std::size_t i = 0; i < rows.size(); ++i) put(rows[i], std::move(values[i]));
    }
    if (const Scalar* last = series_[plan_.goal].at(order_)) total_ += *last;
  }

 private:
  // The coefficients outside are zero, or no longer needed.
  struct Series {
    Order first = 0, memory = 1;
    std::vector<Scalar> values;

    Order end() const { return first + values.size(); }
    const Scalar* at(Order order) const { return order >= first && order < end() ? &values[order - first] : nullptr; }
  };

  void spend(std::size_t work) {
    if (work > work_left_ || kept_ > most_kept) throw WorkSpent();
    work_left_ -= work;
  }

  void add_product(Scalar& total, const Scalar& a, const Scalar& b) {
    if (a.is_zero() || b.is_zero()) return;
    if constexpr (is_rounded) {
      spend(8);
      arb_addmul(total.get(), a.get(), b.get(), Rounded::precision);
    } else {
      total += a * b;
      const auto words = static_cast<std::size_t>(total.bits() / 64 + 1);
      const auto degree = static_cast<std::size_t>(total.is_rational() ? 1 : 4 * total.field()->degree());
      spend(degree * (20 + 10 * words + words * words / 8));
      kept_ += words / 64;
    }
  }

  // A group with a cycle solves x = J x + b at each order. It is eliminated once, with b as further unknowns.
  void add_loop(Index group) {
    const auto rows = plan_.at_once.members[group];
    const auto size = static_cast<Index>(rows.size());
    std::vector<LinearRow<Scalar>> matrix(size);
    for (Index i = 0; i < size; ++i) {
      Index at = plan_.rows.start(rows[i]);
      for (const Plan::Link& link : plan_.rows[rows[i]]) {
        if (link.delay == 0 && link.source < plan_.constant() && plan_.at_once.of[link.source] == group)
          matrix[i].entries[std::ranges::lower_bound(rows, link.source) - rows.begin()] += weights_[at];
        ++at;
      }
    }
    if (size == 1 && matrix[0].entries.empty()) return;

    for (Index i = 0; i < size; ++i) matrix[i].entries[size + i] = 1;
    const auto add = [this](Scalar& total, const Scalar& a, const Scalar& b) { add_product(total, a, b); };
    loops_.emplace_back(group, Elimination<Scalar>(std::move(matrix), 2 * size, {}, add));
    ensure(!loops_.back().second.is_singular(), "a loop that takes no time is left");
  }

  // The rows of its own group do not yet have this order, and so add nothing.
  Scalar sum_of_links(Index row) {
    Scalar sum;
    const Scalar* weight = weights_.data() + plan_.rows.start(row);
    for (const Plan::Link& link : plan_.rows[row]) {
      if (const Scalar* source = link.delay <= order_ ? series_[link.source].at(order_ - link.delay) : nullptr)
        add_product(sum, *weight, *source);
      ++weight;
    }
    return sum;
  }

  void put(Index index, Scalar value) {
    if (value.is_zero()) return;
    auto& [first, memory, values] = series_[index];
    kept_ -= values.size();
    if (values.empty() || order_ - series_[index].end() >= memory) {
      values.clear();
      first = order_;
    } else if (values.size() > 2 * memory) {
      first += values.size() - memory;
      values.erase(values.begin(), values.end() - static_cast<std::ptrdiff_t>(memory));
    }
    values.resize(order_ - first);
    values.push_back(std::move(value));
    kept_ += values.size();
  }

  // The pairs in which both orders are at least the shortest block come from blocks.
  Scalar product(std::size_t index) {
    const Series &a = series_[plan_.products[index].first], &b = series_[plan_.products[index].second];
    Scalar sum;
    if (a.values.empty() || b.values.empty()) return sum;
    if constexpr (is_rounded) {
      std::deque<Scalar>& ahead = ahead_[index];
      for (Order length = shortest_block; order_ % length == 0 && 2 * length <= order_; length *= 2) {
        const bool has_mirror = 2 * length < order_;  // which in a square is equal
        add_blocks(ahead, a, b, length, has_mirror && &a == &b ? 2 : 1);
        if (has_mirror && &a != &b) add_blocks(ahead, b, a, length, 1);
      }
      if (!ahead.empty()) {
        sum = std::move(ahead.front());
        ahead.pop_front();
        --kept_;
      }
    }
    add_pairs(sum, a, b, std::min(shortest_block, order_));
    if (order_ > shortest_block) add_pairs(sum, b, a, std::min(shortest_block, order_ - shortest_block + 1));
    return sum;
  }

  // Those of the present order in which the order of `a` is below `end`.
  void add_pairs(Scalar& sum, const Series& a, const Series& b, Order end) {
    const Order from = std::max(a.first, order_ + 1 - std::min(b.end(), order_));
    const Order to = std::min({end, a.end(), order_ + 1 - b.first});
    if (from >= to) return;
    spend(2 * (to - from));
    if constexpr (is_rounded) {
      arb_dot(sum.get(), sum.get(), 0, a.at(from)->get(), 1, b.at(order_ - from)->get(), -1,
              static_cast<slong>(to - from), Rounded::precision);
    } else {
      for (Order i = from; i < to; ++i) add_product(sum, *a.at(i), *b.at(order_ - i));
    }
  }

  // The orders of `a` from `length` to twice that, times the last `length` orders of `b`. `ahead` starts at this order.
  void add_blocks(std::deque<Scalar>& ahead, const Series& a, const Series& b, Order length, ulong times) {
    const auto clipped = [&](const Series& series, Order from) {
      const Order start = std::max(from, series.first), end = std::min(from + length, series.end());
      return std::pair(start, start < end ? std::span(series.at(start), end - start) : std::span<const Scalar>());
    };
    auto [long_start, longer] = clipped(a, length);
    auto [short_start, shorter] = clipped(b, order_ - length);
    if (longer.size() < shorter.size()) std::swap(longer, shorter);
    if (shorter.empty()) return;

    std::vector<Scalar> block(longer.size() + shorter.size() - 1);
    spend(8 * std::bit_width(length) * block.size());
    _arb_poly_mullow(block[0].get(), longer[0].get(), std::ssize(longer), shorter[0].get(), std::ssize(shorter),
                     std::ssize(block), Rounded::precision);
    const Order offset = long_start + short_start - order_;
    for (; ahead.size() < offset + block.size(); ++kept_) ahead.emplace_back();
    for (std::size_t i = 0; i < block.size(); ++i)
      arb_addmul_ui(ahead[offset + i].get(), block[i].get(), times, Rounded::precision);
  }

  const Plan& plan_;
  std::size_t work_left_, kept_ = 0;
  std::vector<Scalar> weights_;  // of the links
  std::vector<Series> series_;
  std::vector<std::deque<Scalar>> ahead_;  // of each product: what its blocks add to the next orders
  std::vector<std::pair<Index, Elimination<Scalar>>> loops_;
  Order order_ = 0;
  Scalar total_;
};

}  // namespace surely::series
