// Monte-Carlo counts from a model's simulator. They prove nothing, and serve as an independent check.
#pragma once

#include <cmath>

#include "models/logic/model.hpp"

namespace surely {

struct Estimate {
  std::size_t runs = 0;
  std::size_t terminated = 0, rejected = 0;  // the first includes the second
  std::size_t stuck = 0, cut_short = 0;
  double total_time = 0, total_squared_time = 0;  // of the runs that terminated

  double frequency() const { return static_cast<double>(terminated) / static_cast<double>(runs); }
  double standard_error() const { return std::sqrt(frequency() * (1 - frequency()) / static_cast<double>(runs)); }
  double mean_time() const { return total_time / static_cast<double>(terminated); }
};

Estimate estimate_termination(const RecursiveModel& model, std::size_t runs, std::uint64_t seed, std::size_t max_steps);

}  // namespace surely
