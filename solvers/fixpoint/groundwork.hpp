// Keeps the plans and factors of the largest components from one precision to the next. There are at most eight.
#pragma once

#include <map>
#include <mutex>

#include "solvers/fixpoint/shape.hpp"

namespace surely {

class Groundwork {
 public:
  explicit Groundwork(const System& system) : system_(system) {}

  // Null if it was not kept, or no longer fits because some members have become exact.
  std::shared_ptr<Shape> take(Index component, Index size) {
    if (size <= Shape::largest_shared) return nullptr;
    const std::lock_guard lock(mutex_);
    auto entry = shapes_.extract(component);
    return entry && entry.mapped()->size() == size ? std::move(entry.mapped()) : nullptr;
  }

  void keep(Index component, const std::shared_ptr<Shape>& shape) {
    if (!shape->rough_factors || shape->size() <= system_.size() / 8) return;
    const std::lock_guard lock(mutex_);
    shapes_[component] = shape;
  }

 private:
  const System& system_;
  std::mutex mutex_;
  std::map<Index, std::shared_ptr<Shape>> shapes_;
};

}  // namespace surely
