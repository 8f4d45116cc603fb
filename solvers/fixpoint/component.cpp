#include "solvers/fixpoint/component.hpp"

#include <algorithm>

#include "support/idioms.hpp"

namespace surely {
namespace {

template <class Real>
[[gnu::noinline]] void enclose(Newton<Real>& newton, Pattern& pattern, ComponentBounds<Real>& result) {
  result.lower.clear();
  result.upper.clear();
  if (!newton.propose(pattern, result.low)) return;
  if (newton.prove_lower()) {
    result.lower = newton.bound();
    result.direction = newton.direction();
  }
  if (newton.prove_upper(result.high)) result.upper = newton.bound();
}

// Gives false, and changes nothing, unless both bounds are proved.
bool enclose_quickly(Newton<long double>& newton, Pattern& pattern, ComponentBounds<WideFloat>& result) {
  using Quick = Upward<long double>;
  ComponentBounds<long double> quick;
  for (const WideFloat& value : result.low) quick.low.push_back(Quick::rounded(value.value(), false));
  for (const WideFloat& value : result.high) quick.high.push_back(Quick::rounded(value.value(), true));
  {
    const Quick::Scope scope(Quick::bits());
    enclose(newton, pattern, quick);
  }

  if (quick.lower.empty() || quick.upper.empty()) return false;
  const auto widened = [](const Buffer<long double>& values) {
    return mapped(values, [](long double value) { return WideFloat(Dyadic::from(value)); });
  };
  result.lower = widened(quick.lower);
  result.direction = widened(quick.direction);
  result.upper = widened(quick.upper);
  return true;
}

template <class Vector>
bool same(const Vector& a, const Vector& b) {
  return std::ranges::equal(a, b, [](const auto& x, const auto& y) { return x <= y && y <= x; });
}

}  // namespace

template <class Real>
const ComponentBounds<Real>& ComponentSolver<Real>::solve(const std::shared_ptr<Pattern>& pattern, bool quickly) {
  ComponentBounds<Real>* result = &unshared_;
  if (pattern.use_count() > 1) {  // `patterns` keeps it, so its address stays its own
    Recent& recent = (quickly ? recent_quick_ : recent_)[pattern.get()];
    for (const ComponentBounds<Real>& old : recent.results) {
      if (same(old.low, low) && same(old.high, high)) return old;
    }

    if (recent.results.size() < remembered) recent.results.emplace_back();
    result = &recent.results[recent.count++ % remembered];
    result->low = low;
    result->high = high;
  } else {
    std::swap(result->low, low);
    std::swap(result->high, high);
  }

  if constexpr (std::is_same_v<Real, WideFloat>) {
    if (quickly && enclose_quickly(quick_newton_, *pattern, *result)) return *result;
  }
  enclose(newton_, *pattern, *result);
  return *result;
}

template class ComponentSolver<double>;
template class ComponentSolver<long double>;
template class ComponentSolver<WideFloat>;

}  // namespace surely
