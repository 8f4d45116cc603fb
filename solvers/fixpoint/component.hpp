// Encloses recursive components one after another, given bounds on their inputs. Each thread has its own.
#pragma once

#include <unordered_map>

#include "solvers/fixpoint/newton.hpp"

namespace surely {

// Bounds on the least solution of a pattern whose coefficients lie between `low` and `high`.
template <class Real>
struct ComponentBounds {
  Array<Real> low, high;
  Array<Real> lower, direction, upper;  // empty where the proof failed; otherwise with a constant at the end
};

template <class Real>
class ComponentSolver {
 public:
  Patterns patterns;
  Array<Real> low, high;  // filled in by the caller before each call

  // A component equal to a recent one is not solved again. The result lasts until the next call.
  // In WideFloat, `quickly` does the work in long double all the same.
  const ComponentBounds<Real>& solve(const std::shared_ptr<Pattern>& pattern, bool quickly = false);

 private:
  static constexpr std::size_t remembered = 8;  // of each pattern
  struct Recent {
    std::vector<ComponentBounds<Real>> results;
    std::size_t count = 0;
  };

  Newton<Real> newton_;
  Newton<long double> quick_newton_;
  std::unordered_map<const Pattern*, Recent> recent_, recent_quick_;
  ComponentBounds<Real> unshared_;
};

}  // namespace surely
