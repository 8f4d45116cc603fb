// The few distinct coefficients that the many terms of a system share.
#pragma once

#include <bitset>
#include <unordered_map>
#include <vector>

#include "algebra/rational.hpp"
#include "support/errors.hpp"
#include "support/graph.hpp"

namespace surely {

using Marks = std::bitset<256>;  // the acceptance sets of an automaton that a move belongs to

struct Coefficient {
  Rational weight = 1;      // never negative
  Rational steps = 0;       // the time that the move takes
  Marks marks = {};         // only in a product with an automaton
  Index symbol = no_index;  // only with free parameters: the weight is multiplied by this function of them
  Rational cost = 0;        // what the `tick`s of the move add up to

  bool operator==(const Coefficient&) const = default;
};

class Coefficients {
 public:
  static constexpr Index unit = 0;  // weight 1, no time

  Coefficients() { intern({}); }

  Index intern(const Coefficient& coefficient) {
    const std::size_t hash = (coefficient.weight.hash() * 131 + coefficient.steps.hash()) * 131 +
                             coefficient.cost.hash() * 31 + std::hash<Marks>{}(coefficient.marks) + coefficient.symbol;
    for (auto [entry, end] = by_hash_.equal_range(hash); entry != end; ++entry) {
      if (values_[entry->second] == coefficient) return entry->second;
    }
    ensure(coefficient.weight.sign() >= 0 && coefficient.steps.sign() >= 0 && coefficient.cost.sign() >= 0,
           "coefficients are not negative");
    by_hash_.emplace(hash, size());
    values_.push_back(coefficient);
    return size() - 1;
  }

  const Coefficient& operator[](Index index) const { return values_[index]; }  // valid until the next intern
  Index size() const { return static_cast<Index>(values_.size()); }

 private:
  std::vector<Coefficient> values_;
  std::unordered_multimap<std::size_t, Index> by_hash_;
};

}  // namespace surely
