// Radicals for the algebraic numbers that have short ones. Each form is built by exact arithmetic on the number.
#include <algorithm>

#include "algebra/real_algebraic.hpp"

namespace surely {
namespace {

constexpr std::size_t max_length = 240;
constexpr ulong max_trial_prime = 10'000;

// coefficient * radicand^(1/index)
struct Radical {
  Rational coefficient;
  Expr root;
};

// The root of a positive fraction, with small perfect powers taken out.
Radical radical(const Rational& value, slong index) {
  Rational outside(1, value.denominator());
  Integer inside = (value / outside.pow(index)).numerator();
  for (ulong prime = 2; prime < max_trial_prime; prime = n_nextprime(prime, 1)) {
    if (!fmpz_divisible_si(inside.get(), static_cast<slong>(prime))) continue;
    const Integer power = Rational(static_cast<slong>(prime)).pow(index).numerator();
    while (fmpz_divisible(inside.get(), power.get())) {
      fmpz_divexact(inside.get(), inside.get(), power.get());
      outside *= static_cast<slong>(prime);
    }
  }

  const auto whole = computed<Integer>(fmpz_root, inside.get(), index);
  if (Rational(whole).pow(index) == inside) return {outside * whole, Rational(1)};
  return {outside,
          index == 2 ? Expr::call("sqrt", {Rational(inside)}) : Expr::power(Rational(inside), Rational(1, index))};
}

// A sum over its common denominator, a positive term first.
Expr sum_of(std::vector<Radical> terms) {
  std::erase_if(terms, [](const Radical& term) { return term.coefficient.is_zero(); });
  std::stable_partition(terms.begin(), terms.end(), [](const Radical& term) { return term.coefficient.sign() > 0; });
  Integer denominator = 1;
  for (const Radical& term : terms)
    fmpz_lcm(denominator.get(), denominator.get(), term.coefficient.denominator().get());

  Expr::Parts summands;
  for (const Radical& term : terms) summands.push_back(Expr::product({term.coefficient * denominator, term.root}));
  return Expr::quotient(Expr::sum(summands), Rational(denominator));
}

// The mean of the conjugates.
Rational centre_of(const RealAlgebraic& x) {
  const RationalPolynomial p = x.minimal_polynomial();
  return -p.coefficient(p.degree() - 1) / (p.coefficient(p.degree()) * p.degree());
}

// x as a fraction plus the k-th root of a fraction, if it is one. Every quadratic irrational is.
std::optional<std::vector<Radical>> shifted_root(const RealAlgebraic& x) {
  if (const auto value = x.rational()) return std::vector<Radical>{{*value, Rational(1)}};
  const Rational centre = centre_of(x);
  const RealAlgebraic rest = x - centre;
  const RationalPolynomial p = rest.minimal_polynomial();
  for (slong power = 1; power < p.degree(); ++power) {
    if (!p.coefficient(power).is_zero()) return {};
  }
  Radical root = radical((p.coefficient(0) / p.coefficient(p.degree())).abs(), p.degree());
  root.coefficient *= rest.sign();
  return std::vector<Radical>{{centre, Rational(1)}, root};
}

// The signed square root of a positive number of degree at most 2.
Radical square_root(const RealAlgebraic& square, int sign) {
  Radical result;
  if (const auto value = square.rational()) {
    result = radical(*value, 2);
  } else {
    std::vector<Radical> terms = shifted_root(square).value();
    Rational content;
    for (const Radical& term : terms) fmpq_gcd(content.get(), content.get(), term.coefficient.get());
    result.coefficient = radical(content, 2).coefficient;
    for (Radical& term : terms) term.coefficient /= result.coefficient.pow(2);
    result.root = Expr::call("sqrt", {sum_of(terms)});
  }
  result.coefficient *= sign;
  return result;
}

// A quartic with a real quadratic subfield. If y is x less its centre and z is y's conjugate over that subfield,
// then (y + z)^2 is a rational root of the resolvent cubic, and y = (y + z)/2 + (y - z)/2.
Expr nested_square_roots(const RealAlgebraic& x) {
  const Rational centre = centre_of(x);
  const RealAlgebraic y = x - centre;
  RationalPolynomial monic = y.minimal_polynomial();
  fmpq_poly_make_monic(monic.get(), monic.get());
  const Rational p = monic.coefficient(2);
  const Rational q = monic.coefficient(1);
  const RationalPolynomial resolvent(std::vector<Rational>{-q * q, p * p - monic.coefficient(0) * 4, p * 2, 1});

  Expr best;
  for (const RationalPolynomial& factor : resolvent.factors()) {
    if (factor.degree() != 1) continue;
    const Rational square = -factor.coefficient(0) / factor.coefficient(1);
    if (square.sign() < 0) continue;
    for (const int sign : {1, -1}) {
      const RealAlgebraic half = RealAlgebraic(square / 4).root(2) * sign;
      const RealAlgebraic rest = y - half;
      const RealAlgebraic rest_squared = rest.pow(2);
      if (rest_squared.degree() > 2) continue;
      std::vector<Radical> terms{{centre, Rational(1)}};
      if (!half.is_zero()) terms.push_back(square_root(square / 4, sign));
      if (rest.degree() == 2) {
        const std::vector<Radical> more = shifted_root(rest).value();
        terms.insert(terms.end(), more.begin(), more.end());
      } else {
        terms.push_back(square_root(rest_squared, rest.sign()));
      }
      const Expr form = sum_of(terms);
      if (!best || form.str().size() < best.str().size()) best = form;
    }
  }
  return best;
}

}  // namespace

Expr RealAlgebraic::closed_form() const {
  if (const auto value = rational()) return *value;
  if (degree() > 2 && minimal_polynomial().bits() > 1000) return {};
  if (const auto terms = shifted_root(*this)) return sum_of(*terms);
  const Expr form = degree() == 4 ? nested_square_roots(*this) : Expr();
  return form.str().size() <= max_length ? form : Expr();
}

}  // namespace surely
