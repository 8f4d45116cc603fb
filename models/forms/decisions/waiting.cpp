#include "models/forms/decisions/waiting.hpp"

namespace surely::delays {
namespace {

// The part of the distribution function that one rate r, waited for m times, contributes:
//   scale * sum over n < m of series[m - 1 - n] * (stretch * t)^n / n! * e^(-r t).
struct Pole {
  Rational scale = 1, stretch = 1;
  std::vector<Integer> series{1};
};

// Around s = -r the transform over s is (s + r)^-m times a constant times prod (1 + (s + r) / gap)^-count, where the
// gaps lead to the other rates and to 0. With s + r = stretch * v each factor becomes (1 + slope * v)^-count for an
// integer slope. The product's logarithmic derivative then gives its series with a few small steps for each term.
Pole pole_of(const Waits& waits, const Wait& own) {
  Pole pole;
  Waits gaps{{-own.rate, 1}};
  for (const Wait& wait : waits) {
    pole.scale *= wait.rate.pow(wait.count);
    if (wait.rate != own.rate) gaps.push_back({wait.rate - own.rate, wait.count});
  }
  for (const Wait& gap : gaps) pole.scale /= gap.rate.pow(gap.count);
  if (own.count == 1) return pole;

  Rational common;
  for (const Wait& gap : gaps) fmpq_gcd(common.get(), common.get(), (Rational(1) / gap.rate).get());
  pole.stretch = Rational(1) / common;
  pole.scale /= pole.stretch.pow(own.count - 1);
  std::vector<Integer> slopes, quotients(gaps.size());  // of the series by 1 + slope * v, times the slope
  for (const Wait& gap : gaps) slopes.push_back((pole.stretch / gap.rate).numerator());
  for (Index k = 1; k < own.count; ++k) {
    Integer next;
    for (std::size_t j = 0; j < gaps.size(); ++j) {
      fmpz* quotient = quotients[j].get();
      fmpz_sub(quotient, pole.series.back().get(), quotient);
      fmpz_mul(quotient, quotient, slopes[j].get());
      fmpz_submul_ui(next.get(), quotient, gaps[j].count);
    }
    fmpz_divexact_ui(next.get(), next.get(), k);
    pole.series.push_back(std::move(next));
  }
  return pole;
}

Rational polynomial_at(const Pole& pole, const Rational& time) {
  const Rational point = pole.stretch * time;
  const Integer above = point.numerator(), below = point.denominator();
  Integer sum = pole.series.back(), power = 1, denominator = 1, factor;
  for (std::size_t n = 1; n < pole.series.size(); ++n) {
    fmpz_mul_ui(factor.get(), below.get(), n);
    fmpz_mul(sum.get(), sum.get(), factor.get());
    fmpz_mul(denominator.get(), denominator.get(), factor.get());
    fmpz_mul(power.get(), power.get(), above.get());
    fmpz_addmul(sum.get(), pole.series[pole.series.size() - 1 - n].get(), power.get());
  }
  return pole.scale * Rational(sum, denominator);
}

}  // namespace

bool can_be_in_time(const Ending& ending, const Rational& bound) {
  return ending.waits.empty() ? bound >= ending.running_time : bound > ending.running_time;
}

ExpConstant in_time(const Ending& ending, const Rational& bound) {
  if (!can_be_in_time(ending, bound)) return 0;
  const Rational time = bound - ending.running_time;
  std::vector<ExpConstant::Term> terms{{0, 1}};
  for (const Wait& wait : ending.waits)
    terms.push_back({-wait.rate * time, polynomial_at(pole_of(ending.waits, wait), time)});
  return ExpConstant(std::move(terms));
}

ExpPolynomial in_time(const Ending& ending) {
  std::vector<ExpPolynomial::Part> parts{{0, 0, RationalPolynomial::monomial(1, 0)}};
  for (const Wait& wait : ending.waits) {
    const Pole pole = pole_of(ending.waits, wait);
    std::vector<Rational> coefficients;
    Rational factor = pole.scale;
    for (Index n = 0; n < wait.count; ++n) {
      coefficients.push_back(factor * pole.series[wait.count - 1 - n]);
      factor *= pole.stretch / (n + 1);
    }
    parts.push_back({-wait.rate, 0, RationalPolynomial(coefficients)});
  }
  return ExpPolynomial(std::move(parts)).shifted(-Rational(ending.running_time));
}

}  // namespace surely::delays
