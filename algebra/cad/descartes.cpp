#include "algebra/cad/descartes.hpp"

#include <algorithm>
#include <array>

#include "support/idioms.hpp"

namespace surely::cad {
namespace {

using Balls = std::vector<Ball>;

struct BernsteinForm {
  Rational lower, upper;
  Balls bernstein;  // the first and the last have a sign
};

int sign_of(const Ball& ball) { return ball.sign().value_or(0); }

// The most sign changes that any numbers in the balls can have.
int most_changes(const Balls& coefficients) {
  constexpr int impossible = -(1 << 28);
  std::array<int, 2> ending{sign_of(coefficients[0]) < 0 ? 0 : impossible,
                            sign_of(coefficients[0]) > 0 ? 0 : impossible};  // in a negative or a positive sign
  for (const Ball& coefficient : coefficients) {
    const auto sign = coefficient.sign();
    if (sign == 0) continue;
    ending = {sign == 1 ? impossible : std::max(ending[0], ending[1] + 1),
              sign == -1 ? impossible : std::max(ending[1], ending[0] + 1)};
  }
  return std::max(ending[0], ending[1]);
}

// An exponent such that the roots on that side of 0 are less than 2^exponent in size (Kioustelidis' bound).
std::optional<slong> root_exponent(const Balls& monomial) {
  const slong degree = std::ssize(monomial) - 1;
  const auto least = computed<Dyadic>(arb_get_abs_lbound_arf, monomial.back().get(), 30);
  std::optional<slong> exponent;
  for (slong k = 0; k < degree; ++k) {
    if (monomial[k].sign() == 0 || monomial[k].sign() == monomial.back().sign()) continue;
    const auto most = computed<Dyadic>(arb_get_abs_ubound_arf, monomial[k].get(), 30);
    const slong ratio = arf_abs_bound_lt_2exp_si(most.get()) - arf_abs_bound_lt_2exp_si(least.get()) + 1;
    const slong own = (ratio > 0 ? ratio + degree - k - 1 : ratio) / (degree - k) + 1;
    exponent = std::max(exponent.value_or(own), own);
  }
  return exponent;
}

// The Bernstein coefficients on [0, 2^exponent].
Balls bernstein_of(Balls c, slong exponent, Precision precision) {
  const slong degree = std::ssize(c) - 1;
  Integer binomial;
  for (slong k = 0; k <= degree; ++k) {
    fmpz_bin_uiui(binomial.get(), degree, k);
    arb_div_fmpz(c[k].get(), c[k].get(), binomial.get(), precision);
    arb_mul_2exp_si(c[k].get(), c[k].get(), exponent * k);
  }

  for (slong round = 1; round <= degree; ++round) {
    for (slong k = degree; k >= round; --k) arb_add(c[k].get(), c[k].get(), c[k - 1].get(), precision);
  }
  return c;
}

// De Casteljau's algorithm, cutting at 2^-shift of the width. Nothing if the value there has no sign.
std::optional<std::array<BernsteinForm, 2>> split(const BernsteinForm& whole, slong shift, Precision precision) {
  Balls right = whole.bernstein;
  Balls left{right[0]};
  left.reserve(right.size());
  for (std::size_t count = right.size() - 1; count > 0; --count) {
    for (std::size_t k = 0; k < count; ++k) {
      if (shift > 1) arb_mul_si(right[k].get(), right[k].get(), (slong{1} << shift) - 1, precision);
      arb_add(right[k].get(), right[k].get(), right[k + 1].get(), precision);
      arb_mul_2exp_si(right[k].get(), right[k].get(), -shift);
    }
    left.push_back(right[0]);
  }

  if (sign_of(right[0]) == 0) return {};
  const Rational cut = whole.lower + (whole.upper - whole.lower) / (slong{1} << shift);
  return std::array<BernsteinForm, 2>{{{whole.lower, cut, std::move(left)}, {cut, whole.upper, std::move(right)}}};
}

bool isolate_positive(const Balls& monomial, Precision precision, slong separation, Workspace& workspace,
                      std::vector<Bracket>& roots) {
  const auto exponent = root_exponent(monomial);
  if (!exponent) return true;
  const Rational bound = Rational(2).pow(*exponent);
  if (const int changes = most_changes(monomial); changes <= 1) {
    if (changes == 1) roots.push_back({0, bound, sign_of(monomial[0])});
    return true;
  }

  std::vector<BernsteinForm> pending{{0, bound, bernstein_of(monomial, *exponent, precision)}};
  if (sign_of(pending[0].bernstein.back()) == 0) return false;
  while (!pending.empty()) {
    const BernsteinForm interval = take_last(pending);
    const int changes = most_changes(interval.bernstein);
    if (changes == 1) roots.push_back({interval.lower, interval.upper, sign_of(interval.bernstein[0])});
    if (changes <= 1) continue;
    if (binary_exponent(interval.upper - interval.lower) < binary_exponent(interval.upper) - separation) return false;
    workspace.spend(2 + static_cast<double>(monomial.size() * monomial.size()) * static_cast<double>(precision) / 4000);
    std::optional<std::array<BernsteinForm, 2>> halves;
    for (slong shift = 1; !halves && shift <= 2 + precision / 128; ++shift) {
      if (shift < 30) halves = split(interval, shift, precision);
    }
    if (!halves) return false;
    for (BernsteinForm& half : *halves) pending.push_back(std::move(half));
  }
  return true;
}

}  // namespace

std::optional<std::vector<Bracket>> isolate(const BallPolynomial& polynomial, Precision precision, slong separation,
                                            Workspace& workspace) {
  Balls monomial;
  for (slong k = 0; k <= arb_poly_degree(polynomial.get()); ++k) {
    monomial.push_back(coefficient_of(polynomial, k, precision));
  }

  if (sign_of(monomial.front()) == 0 || sign_of(monomial.back()) == 0) return {};
  std::vector<Bracket> roots;
  std::vector<Bracket> mirrored;
  if (!isolate_positive(monomial, precision, separation, workspace, roots)) return {};
  for (std::size_t k = 1; k < monomial.size(); k += 2) monomial[k] = -monomial[k];
  if (!isolate_positive(monomial, precision, separation, workspace, mirrored)) return {};
  for (const Bracket& root : mirrored) roots.push_back({-root.upper, -root.lower, -root.sign_below});
  return roots;
}

}  // namespace surely::cad
