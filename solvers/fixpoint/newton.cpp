#include "solvers/fixpoint/newton.hpp"

#include <algorithm>

#include "solvers/fixpoint/ranges.hpp"

namespace surely {
namespace {

constexpr double infinite = std::numeric_limits<double>::infinity();

// To how many bits an iteration solves: for a step of Newton's method, and for the margin of a bound.
constexpr slong most_bits = 28, rough_bits = 4;

// A step squares the residual at best, and cannot take it below the rounding error. Both are binary logarithms.
slong bits_for_step(double residual, double precision, bool is_linear) {
  if (residual == infinite) return most_bits;
  const double wanted = is_linear ? precision + residual : std::min(precision + residual, 4 - residual);
  return static_cast<slong>(std::clamp<double>(wanted, 2 * rough_bits, most_bits));
}

// Near a double root each step only halves the error. A step of 2 - 2^-k times the length gains k bits; k doubles
// while that works and halves when it overshoots.
struct Leaps {
  double bits = 4;
  double last_step = infinite;  // its logarithm
  bool is_under_way = false;    // the latest step was a leap, and it is not yet known whether it overshot

  // Stays clear of the square root of the rounding error, where the Jacobian is noise.
  slong plan(double step, double precision) {
    const bool halving = std::abs(last_step - step - 1) < 0.1;
    const double length = std::min(bits, step + precision / 2 - 6);
    if (is_under_way) bits *= 2;
    is_under_way = halving && length >= 2;
    last_step = is_under_way ? infinite : step;
    return is_under_way ? static_cast<slong>(length) : 0;
  }
  void overshot() {
    bits = std::max(1.0, bits / 2);
    is_under_way = false;
  }
};

}  // namespace

// The binary logarithm of the largest |change| / x.
template <class Real>
double Newton<Real>::relative_size(const Vector& change) const {
  const auto largest = total_of_rows<Real, Largest<Real>>(pattern_->size(), [&](Index i, Largest<Real>& total) {
    total.include(x_[i] > 0 ? change[i] / x_[i] : Upward<Real>::infinity());
  });
  return largest.size < Upward<Real>::infinity() ? Upward<Real>::log2(largest.size) : infinite;
}

template <class Real>
double Newton<Real>::load_residual() {
  for_rows<Real>(pattern_->size(), [&](Index i) { step_[i] = value_of_row(*pattern_, i, *low_, x_) - x_[i]; });
  return relative_size(step_);
}

template <class Real>
Index Newton<Real>::count_positive() const {
  return total_of_rows<Real, Index>(pattern_->size(), [&](Index i, Index& count) { count += x_[i] > 0; });
}

template <class Real>
bool Newton<Real>::retreats() const {
  return !(total_of_rows<Real, Real>(pattern_->size(), [&](Index i, Real& sum) { sum += step_[i] / x_[i]; }) > 0);
}

template <class Real>
void Newton<Real>::take_step(const Real& length) {
  for_rows<Real>(pattern_->size(), [&](Index i) {
    x_[i] = previous_[i] + length * step_[i];
    if (!(x_[i] > 0)) x_[i] = previous_[i];
  });
}

template <class Real>
bool Newton<Real>::propose(Pattern& pattern, const Vector& low) {
  low_ = &low;
  pattern_ = &pattern;
  const auto precision = static_cast<double>(Upward<Real>::bits());
  x_.assign(pattern.size() + 1, 0);
  step_ = x_;
  x_.back() = 1;
  previous_ = x_;
  linear_.choose_method(pattern);

  Leaps leaps;
  double last_residual = infinite;
  Index positive = no_index;
  for (slong round = 0, patience = 100 + Upward<Real>::bits(); round < patience; ++round) {
    const double residual = load_residual();
    if (residual == infinite) {
      // Each round makes more variables positive, unless they underflow.
      if (const Index now = count_positive(); std::exchange(positive, now) == now) return false;
      ++patience;
    }

    // Once the residual is at the rounding error, or near it and no longer falling, nothing more can be gained.
    const bool stalls = residual > last_residual - 0.5 && residual < 16 - precision;
    const bool converged = residual <= 2 - precision || stalls;
    // The proofs need the factorisation at the final estimate. A linear pattern has only one.
    const bool factorised = (round > 0 && pattern.is_linear()) || linear_.prepare(low, x_);
    if (converged && factorised && !leaps.is_under_way) break;

    const bool solved = factorised && linear_.solve(step_, x_, bits_for_step(residual, precision, pattern.is_linear()));

    // The leap passed the root. Take the plain step in its place.
    if (leaps.is_under_way && (!solved || retreats())) {
      x_ = fallback_;
      leaps.overshot();
      continue;
    }

    // The latest step went past the point at which the spectral radius is 1, so the one before is the estimate.
    if (!solved) {
      x_ = previous_;
      if (!linear_.prepare(low, x_)) return false;
      break;
    }

    last_residual = residual;
    const slong leap = pattern.is_linear() ? 0 : leaps.plan(relative_size(step_), precision);
    previous_ = x_;
    take_step(1);

    if (leap == 0) continue;
    fallback_ = x_;
    take_step(Real(2) - Upward<Real>::power_of_two(-leap));
  }

  return std::ranges::all_of(x_, [](const Real& x) { return x > 0 && x < Upward<Real>::infinity(); });
}

// For b > 0: the residual of each row is small beside b there, unless b is negligible there.
template <class Real>
bool Newton<Real>::solve_roughly(Vector& b) {
  if (!linear_.is_direct()) {
    const double floor = std::min(relative_size(b), 0.0) - (most_bits - rough_bits);
    const Real negligible = Upward<Real>::power_of_two(static_cast<slong>(floor));
    scale_.resize(pattern_->size());
    for_rows<Real>(pattern_->size(), [&](Index i) { scale_[i] = std::max(b[i], negligible * x_[i]); });
  }
  return linear_.solve(b, scale_, rough_bits);
}

// Moves away from the estimate by Newton steps that overshoot more and more, until the inequality holds. For a lower
// bound the coefficients are negated, so that on either side the gap by which it fails is rounded upward.
template <class Real>
bool Newton<Real>::settle(const Vector& coefficients, bool upper) {
  constexpr slong attempts = 10;
  bound_ = x_;

  for (slong attempt = 0; attempt <= attempts; ++attempt) {
    const Real margin = Upward<Real>::power_of_two(2 + attempt - Upward<Real>::bits());
    const slong overshoot = linear_.is_direct() ? 2 * attempt - 12 : std::max(2 * attempt - 12, 1 - rough_bits);
    const Real excess = Real(1) + Upward<Real>::power_of_two(overshoot);

    const bool holds = all_rows<Real>(pattern_->size(), [&](Index i) {
      const Real gap = value_of_row(*pattern_, i, coefficients, bound_) + (upper ? -bound_[i] : bound_[i]);
      step_[i] = gap > 0 ? gap * excess + margin * x_[i] : margin * x_[i];
      return gap <= 0 && bound_[i] < Upward<Real>::infinity();
    });
    if (holds) return true;

    if (attempt == attempts || !solve_roughly(step_)) break;
    for_rows<Real>(pattern_->size(), [&](Index i) {
      bound_[i] += upper ? step_[i] : -step_[i];
      if (!(bound_[i] > 0)) bound_[i] = 0;
    });
  }
  return false;
}

template <class Real>
bool Newton<Real>::prove_upper(const Vector& high) {
  return std::ranges::all_of(high, [](const Real& c) { return c < Upward<Real>::infinity(); }) && settle(high, true);
}

template <class Real>
bool Newton<Real>::prove_lower() {
  const Vector& low = *low_;
  negated_low_.resize(low.size());
  for_rows<Real>(static_cast<Index>(low.size()), [&](Index k) { negated_low_[k] = -low[k]; });

  // The direction solves (I - f') v = x, which leaves the room x in f' v < v.
  direction_ = x_;
  direction_.back() = 0;
  if (!settle(negated_low_, false) || !solve_roughly(direction_)) return false;

  // The room lets a checker, whose coefficients are not rounded down, reach the same conclusion.
  const Real room = Real(1) + Upward<Real>::power_of_two(4 - Upward<Real>::bits());
  return all_rows<Real>(pattern_->size(), [&](Index i) {
    return direction_[i] > 0 && slope_of_row(*pattern_, i, low, bound_, direction_) * room < direction_[i];
  });
}

template class Newton<double>;
template class Newton<long double>;
template class Newton<WideFloat>;

}  // namespace surely
