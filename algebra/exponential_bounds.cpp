#include "algebra/exponential_bounds.hpp"

#include <algorithm>

#include "algebra/bracket.hpp"
#include "support/errors.hpp"

namespace surely::exponential_bounds {
namespace {

constexpr slong max_bound_exponent = slong{1} << 14;
constexpr Precision rough = 30;

Ball absolute(Ball value) {
  arb_abs(value.get(), value.get());
  return value;
}

Magnitude magnitude_of(const Ball& value) { return computed<Magnitude>(arb_get_mag, value.get()); }

BallPolynomial exponential_series(Ball term, const Ball& rate, slong count) {
  BallPolynomial series;
  for (slong k = 0; k < count && !arb_is_zero(term.get()); ++k) {
    arb_poly_set_coeff_arb(series.get(), k, term.get());
    arb_mul(term.get(), term.get(), rate.get(), rate.precision());
    arb_div_si(term.get(), term.get(), k + 1, rate.precision());
  }
  return series;
}

struct ExpTerm {
  Rational coefficient, offset, rate;
  slong power;
};

std::vector<ExpTerm> terms_of(const ExpPolynomial& function) {
  std::vector<ExpTerm> terms;
  for (const auto& [rate, offset, polynomial] : function.parts()) {
    for (slong k = 0; k <= polynomial.degree(); ++k) {
      if (!fmpz_is_zero(polynomial.get()->coeffs + k)) terms.push_back({polynomial.coefficient(k), offset, rate, k});
    }
  }
  return terms;
}

// At least the size of a / b on an interval that is not negative: each of its factors is monotone.
Ball ratio_bound(const ExpTerm& a, const ExpTerm& b, const Rational& lower, const Rational& upper) {
  const Rational rate = a.rate - b.rate;
  const Rational exponent = a.offset - b.offset + rate * (rate.sign() > 0 ? upper : lower);
  const Precision precision = 64 + std::max<slong>(0, binary_exponent(exponent));
  Ball power(a.power > b.power ? upper : lower, precision);
  arb_pow_fmpz(power.get(), power.get(), Integer(a.power - b.power).get(), precision);
  return Ball((a.coefficient / b.coefficient).abs(), precision) * power * Ball(exponent, precision).exp();
}

// Replaces f(x) by f(x + shift), by Horner's rule. Arb's other methods multiply polynomials (flint_faults.hpp).
void taylor_shift(BallPolynomial& f, const Ball& shift) {
  if (shift.sign() == 0) return;
  arb_ptr c = f.get()->coeffs;
  const slong degree = arb_poly_degree(f.get());
  for (slong first = degree - 1; first >= 0; --first) {
    for (slong k = first; k < degree; ++k) arb_addmul(c + k, c + k + 1, shift.get(), shift.precision());
  }
}

}  // namespace

std::vector<Mode> modes_of(const ExpPolynomial& function, Precision precision) {
  std::vector<Mode> modes;
  BallPolynomial scaled;
  for (const auto& [rate, offset, polynomial] : function.parts()) {
    if (modes.empty() || modes.back().rate != rate) modes.push_back({rate, {}});
    arb_poly_set_fmpq_poly(scaled.get(), polynomial.get(), precision);
    arb_poly_scalar_mul(scaled.get(), scaled.get(), Ball(offset, precision).exp().get(), precision);
    arb_poly_add(modes.back().polynomial.get(), modes.back().polynomial.get(), scaled.get(), precision);
  }
  return modes;
}

Rational root_bound(const ExpPolynomial& function) {
  for (Precision precision = 128;; precision = doubled(precision)) {
    const std::vector<Mode> modes = modes_of(function, precision);
    const slong degree = arb_poly_degree(modes.back().polynomial.get());
    const Ball leading = absolute(coefficient_of(modes.back().polynomial, degree, precision));
    if (arb_rel_accuracy_bits(leading.get()) < 8) continue;
    for (slong exponent = 1; exponent <= max_bound_exponent; exponent += 1 + exponent / 4) {
      const Rational bound = Rational(2).pow(exponent);
      const Ball x(bound, precision);
      Ball sum(0, precision);
      bool falling = true;
      for (const auto& [rate, polynomial] : modes) {
        const Rational lag = modes.back().rate - rate;
        const slong top = lag.is_zero() ? degree - 1 : arb_poly_degree(polynomial.get());
        falling = falling && lag * bound >= top - degree;
        Ball size(0, precision);
        for (slong k = top; k >= 0; --k) size = size * x + absolute(coefficient_of(polynomial, k, precision));
        sum += size * Ball(-lag * bound, precision + exponent).exp();
      }
      if (falling && (leading * Ball(bound.pow(degree), precision) - sum).sign() == 1) return bound;
    }
    throw LimitReached("roots may lie beyond 2^16384; give an interval");
  }
}

bool is_sparse(const ExpPolynomial& function) {
  return function.degree() > 32 && 4 * std::ssize(terms_of(function)) < function.degree();
}

bool has_dominant_term(const ExpPolynomial& function, const Rational& lower, const Rational& upper) {
  if (lower.sign() < 0) return upper.sign() <= 0 && has_dominant_term(function.composed(-1, 0), -upper, -lower);
  const std::vector<ExpTerm> terms = terms_of(function);
  if (terms.empty()) return false;
  const Rational centre = (lower + upper) / 2;
  const ExpTerm& largest = *std::ranges::max_element(terms, [&](const ExpTerm& a, const ExpTerm& b) {
    return ratio_bound(a, b, centre, centre).upper() < Rational(1);
  });

  Ball rest(1, 64);
  for (const ExpTerm& term : terms) {
    if (term.coefficient.sign() != largest.coefficient.sign()) rest -= ratio_bound(term, largest, lower, upper);
  }
  return rest.sign() == 1;
}

Expansion::Expansion(std::vector<Mode> modes, const Rational& centre, Precision precision)
    : modes_(std::move(modes)), centre_(centre), precision_(precision) {
  const Ball x(centre, precision);
  for (Mode& mode : modes_) taylor_shift(mode.polynomial, x);
}

Rational Expansion::dominant_rate() const {
  const auto size = [&](const Mode& mode) {
    return (absolute(coefficient_of(mode.polynomial, 0, rough)) * growth(mode.rate)).upper();
  };
  return std::ranges::max_element(modes_, {}, size)->rate;
}

BallPolynomial Expansion::coefficients(const Rational& rate, slong count) const {
  BallPolynomial sum;
  BallPolynomial series;
  for (const Mode& mode : modes_) {
    series = exponential_series(growth(mode.rate - rate), Ball(mode.rate - rate, precision_), count);
    arb_poly_mullow_classical(series.get(), series.get(), mode.polynomial.get(), count, precision_);
    arb_poly_add(sum.get(), sum.get(), series.get(), precision_);
  }
  return sum;
}

Magnitude Expansion::remainder(const Rational& rate, slong order, const Rational& radius) const {
  Ball sum(0, rough);
  for (const Mode& mode : modes_) {
    const Rational lag = mode.rate - rate;
    auto majorant = computed<BallPolynomial>(arb_poly_majorant, mode.polynomial.get(), rough);
    taylor_shift(majorant, Ball(radius, rough));
    const BallPolynomial series = exponential_series(Ball(lag * centre_ + lag.abs() * radius, precision_).exp(),
                                                     Ball(lag.abs(), rough), order + 1);
    for (slong k = 0; k <= std::min(order, arb_poly_degree(majorant.get())); ++k) {
      sum += coefficient_of(majorant, k, rough) * coefficient_of(series, order - k, rough);
    }
  }
  return magnitude_of(sum);
}

TaylorForm::TaylorForm(const BallPolynomial& coefficients, const Magnitude& remainder, slong order,
                       const Rational& radius)
    : least(order) {
  const Ball step(radius, 64);
  Ball power(1, 64);
  for (Magnitude& bound : least) {
    const Ball term = coefficient_of(coefficients, static_cast<slong>(most.size()), 64) * power;
    arb_get_mag_lower(bound.get(), term.get());
    most.push_back(magnitude_of(term));
    mag_max(largest.get(), largest.get(), most.back().get());
    mag_add(error.get(), error.get(), arb_radref(term.get()));
    power *= step;
  }
  most.push_back(magnitude_of(power));
  mag_mul(most.back().get(), most.back().get(), remainder.get());
}

bool TaylorForm::is_small(Magnitude size, slong bits) const {
  mag_mul_2exp_si(size.get(), size.get(), bits);
  return mag_cmp(size.get(), largest.get()) <= 0;
}

std::optional<slong> TaylorForm::steady_derivative() const {
  Magnitude binomial;
  for (std::size_t k = 0; k < least.size(); ++k) {
    Magnitude rest;
    for (std::size_t j = k + 1; j < most.size() && mag_cmp(rest.get(), least[k].get()) < 0; ++j) {
      mag_bin_uiui(binomial.get(), j, k);
      mag_addmul(rest.get(), binomial.get(), most[j].get());
    }
    if (mag_cmp(rest.get(), least[k].get()) < 0) return static_cast<slong>(k);
  }
  return {};
}

}  // namespace surely::exponential_bounds
