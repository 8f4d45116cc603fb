// Keeps the plans and factors of the largest components from one precision to the next. There are at most eight.
#pragma once

#include <map>
#include <mutex>

#include "solvers/fixpoint/pattern.hpp"

namespace surely {

class FactorCache {
 public:
  explicit FactorCache(const System& system) : system_(system) {}

  // Null if it was not kept, or no longer fits because some members have become exact.
  std::shared_ptr<Pattern> take(Index component, Index size) {
    if (size <= Pattern::largest_shared) return nullptr;
    const std::lock_guard lock(mutex_);
    auto entry = patterns_.extract(component);
    return entry && entry.mapped()->size() == size ? std::move(entry.mapped()) : nullptr;
  }

  void keep(Index component, const std::shared_ptr<Pattern>& pattern) {
    if (!pattern->rough_factors || pattern->size() <= system_.size() / 8) return;
    const std::lock_guard lock(mutex_);
    patterns_[component] = pattern;
  }

 private:
  const System& system_;
  std::mutex mutex_;
  std::map<Index, std::shared_ptr<Pattern>> patterns_;
};

}  // namespace surely
