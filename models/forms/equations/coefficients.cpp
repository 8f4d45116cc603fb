#include "models/forms/equations/coefficients.hpp"

#include "support/errors.hpp"

namespace surely {

Index Coefficients::intern(const Coefficient& coefficient) {
  const std::size_t hash = (coefficient.weight.hash() * 131 + coefficient.steps.hash()) * 131 +
                           std::hash<Marks>{}(coefficient.marks) + coefficient.symbol;
  for (auto [entry, end] = by_hash_.equal_range(hash); entry != end; ++entry) {
    if (values_[entry->second] == coefficient) return entry->second;
  }
  ensure(coefficient.weight.sign() >= 0 && coefficient.steps.sign() >= 0, "coefficients are not negative");
  by_hash_.emplace(hash, size());
  values_.push_back(coefficient);
  return size() - 1;
}

}  // namespace surely
