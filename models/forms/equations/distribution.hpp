// What can be asked about the distribution of the time, and what the solver or the checker finds.
#pragma once

#include "algebra/number.hpp"
#include "support/rows.hpp"

namespace surely {

struct DistributionQuestion {
  static constexpr Index max_moments = 100;

  Index moments = 0;
  std::optional<Rational> within = {}, quantile = {};
  bool tail = false;

  bool is_empty() const { return moments == 0 && !within && !quantile && !tail; }
  void check() const {
    if (moments > max_moments) throw InputError("--moments is at most " + std::to_string(max_moments));
    if (within && within->sign() < 0) throw InputError("--within takes a time, which is not negative");
    if (quantile && (quantile->sign() < 0 || *quantile > 1))
      throw InputError("--quantile takes a probability, from 0 to 1");
  }
};

// Given termination, more than n steps have probability at most factor * rate^n.
struct TailBound {
  Rational factor, rate;
};

struct DistributionAnswer {
  bool never_terminates = false;  // the moments are then undefined
  std::vector<Number> moments;    // those that are missing at the end are unknown
  Number variance, within;
  Number quantile;  // infinite if there is none
  Verdict has_tail = Verdict::undecided;
  std::optional<TailBound> tail;
};

}  // namespace surely
