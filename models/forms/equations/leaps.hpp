// Far orders of series that have no products, such as those of a finite program. One order is then a linear map on the
// coefficients that are still needed, and its powers come by squaring. Nothing in it is negative, so each squaring
// loses one bit.
#pragma once

#include "models/forms/equations/expansion.hpp"

namespace surely::series {

class Leaps {
 public:
  static bool pay_off(const Expansion<Rounded>& expansion) {
    constexpr std::size_t first_order = 4096, most_entries = 1000, squarings = 30;
    if (expansion.order() % first_order != 0) return false;
    const std::size_t size = expansion.state_size();
    return size <= most_entries && expansion.work_done() > squarings * work_to_square(size);
  }

  // It takes over from the expansion, which then only counts the work.
  explicit Leaps(Expansion<Rounded>& expansion)
      : expansion_(expansion), order_(expansion.order()), state_(expansion.state()) {
    Vector& map = powers_.emplace_back(size() * size());
    for (std::size_t column = 0; column < size(); ++column) {
      Vector unit(size());
      unit[column] = 1;
      expansion.set_state(unit);
      expansion.advance();
      const Vector image = expansion.state();
      for (std::size_t row = 0; row < size(); ++row) map[row * size() + column] = image[row];
    }
  }

  // Calls `goes_on(order, total)` at growing distances until it is false. With `narrows`, the last call is then at an
  // order where it is false, and which directly follows one where it is true.
  template <class Visit>
  void run(const Visit& goes_on, bool narrows) {
    constexpr int leaps_per_power = 128;
    Vector beyond;
    const auto leaps = [&](std::size_t power) {
      Vector next = times(powers_[power], state_, 1);
      const bool holds = goes_on(order_ + (Order{1} << power), next[0]);
      (holds ? state_ : beyond) = std::move(next);
      if (holds) order_ += Order{1} << power;
      return holds;
    };

    for (int count = 1; leaps(powers_.size() - 1); ++count) {
      if (order_ > never / 2) throw WorkSpent();
      if (count % leaps_per_power == 0) powers_.push_back(times(powers_.back(), powers_.back(), size()));
    }
    if (!narrows) return;
    for (std::size_t power = powers_.size() - 1; power-- > 0;) leaps(power);
    goes_on(order_ + 1, beyond[0]);
  }

 private:
  using Vector = std::vector<Rounded>;  // a matrix goes row by row

  static std::size_t work_to_square(std::size_t size) { return 2 * size * size * size; }
  std::size_t size() const { return state_.size(); }

  Vector times(const Vector& matrix, const Vector& other, std::size_t columns) {
    note_progress(order_);
    expansion_.spend(work_to_square(size()) / size() * columns);
    Vector result(size() * columns);
    for (std::size_t at = 0; at < result.size(); ++at) {
      arb_dot(result[at].get(), nullptr, 0, matrix[at / columns * size()].get(), 1, other[at % columns].get(),
              static_cast<slong>(columns), static_cast<slong>(size()), Rounded::precision);
    }
    return result;
  }

  Expansion<Rounded>& expansion_;
  Order order_;
  Vector state_;
  std::vector<Vector> powers_;  // the map for 1, 2, 4, ... orders
};

}  // namespace surely::series
