#include "solvers/fixpoint/bicgstab.hpp"

#include <algorithm>

namespace surely {

// What a round needs to know of r. Each pass that changes r finds both, as passes over memory are the whole cost.
template <class Real>
struct Bicgstab<Real>::Residual {
  Largest<Real> largest;
  Real rho = 0;  // its product with the shadow

  void operator+=(const Residual& other) {
    largest += other.largest;
    rho += other.rho;
  }
};

template <class Real>
void Bicgstab<Real>::measure(Index i, Residual& total) const {
  const Real weighted = residual_[i] * weights_[i];
  total.largest.include(weighted);
  total.rho += weighted * shadow_[i];
}

// Forgets the earlier directions.
template <class Real>
typename Bicgstab<Real>::Residual Bicgstab<Real>::restart() {
  return total_of_rows<Real, Residual>(matrix_.size(), [&](Index i, Residual& total) {
    direction_[i] = residual_[i];
    shadow_[i] = residual_[i] * weights_[i];
    measure(i, total);
  });
}

// Moves the solution along the step, and so the residual against the step's image under A.
template <class Real>
typename Bicgstab<Real>::Residual Bicgstab<Real>::advance(const Real& length, const Vector& image) {
  return total_of_rows<Real, Residual>(matrix_.size(), [&](Index i, Residual& total) {
    solution_[i] += length * step_[i];
    residual_[i] -= length * image[i];
    measure(i, total);
  });
}

// Takes K^-1 p as the step. Gives alpha, the length that makes the residual orthogonal to the shadow.
template <class Real>
Real Bicgstab<Real>::biconjugate_length(const Real& rho) {
  matrix_.precondition(direction_, step_);
  return rho / total_of_rows<Real, Real>(matrix_.size(), [&](Index i, Real& sum) {
           direction_image_[i] = matrix_.row_times(i, step_);
           sum += direction_image_[i] * weights_[i] * shadow_[i];
         });
}

// Takes K^-1 r as the step. Gives omega = (t, r) / (t, t), the length that makes the residual shortest.
template <class Real>
Real Bicgstab<Real>::stabilising_length() {
  struct Fraction {
    Real numerator = 0, denominator = 0;

    void operator+=(const Fraction& other) {
      numerator += other.numerator;
      denominator += other.denominator;
    }
  };

  matrix_.precondition(residual_, step_);
  const auto omega = total_of_rows<Real, Fraction>(matrix_.size(), [&](Index i, Fraction& sums) {
    residual_image_[i] = matrix_.row_times(i, step_);
    const Real weighted = residual_image_[i] * weights_[i];
    sums += {weighted * (residual_[i] * weights_[i]), weighted * weighted};
  });
  return omega.numerator / omega.denominator;
}

template <class Real>
bool Bicgstab<Real>::solve(Vector& b, const Vector& scale, slong bits, int max_rounds) {
  const Index size = matrix_.size();
  for (Vector* vector :
       {&weights_, &solution_, &residual_, &shadow_, &direction_, &step_, &direction_image_, &residual_image_})
    vector->resize(size);

  // Start from x = 0, where r = b.
  for_rows<Real>(size, [&](Index i) {
    const Index row = matrix_.row_of(i);
    weights_[i] = scale[row] > 0 ? Real(1) / scale[row] : Real(1);
    residual_[i] = b[row];
    solution_[i] = 0;
  });
  Residual now = restart();
  const Real target = now.largest.size * Upward<Real>::power_of_two(-bits);
  Real best = now.largest.size;

  for (int round = 0; round < max_rounds && now.largest.size > target; ++round) {
    // The residual does not fall steadily, so it is judged by its best, and only after a third of the rounds. From
    // then on it must have gained bits at half the pace that would reach the target.
    best = std::min(best, now.largest.size);
    const slong missing_bits = bits - bits * round / (2 * slong{max_rounds});
    if (3 * round >= max_rounds && best > target * Upward<Real>::power_of_two(missing_bits)) return false;

    const Real rho = now.rho;
    const Real alpha = biconjugate_length(rho);
    now = advance(alpha, direction_image_);
    if (now.largest.size <= target) break;

    const Real omega = stabilising_length();
    now = advance(omega, residual_image_);

    // The next round divides by rho, so the method breaks down where that is zero.
    if (now.rho > 0 || now.rho < 0) {
      const Real beta = (now.rho / rho) * (alpha / omega);
      for_rows<Real>(
          size, [&](Index i) { direction_[i] = residual_[i] + beta * (direction_[i] - omega * direction_image_[i]); });
    } else {
      now = restart();
    }
  }

  if (!(now.largest.size <= target)) return false;  // also if it is NaN
  for_rows<Real>(size, [&](Index i) { b[matrix_.row_of(i)] = solution_[i]; });
  return true;
}

template class Bicgstab<double>;
template class Bicgstab<long double>;
template class Bicgstab<WideFloat>;

}  // namespace surely
