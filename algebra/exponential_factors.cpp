#include "algebra/exponential_factors.hpp"

#include <algorithm>

#include "algebra/polynomial.hpp"

namespace surely {
namespace {

using Part = ExpPolynomial::Part;

constexpr slong max_divisor_degree = 200'000;
constexpr slong max_factoring_degree = 200;

// Each polynomial's offsets, less its least one, are multiples of one step. So are its rates.
class ExponentGrid {
 public:
  void include(const ExpPolynomial& function) {
    for (const Part& part : function.parts()) {
      const Part& first = function.parts().front();
      fmpq_gcd(offset_step_.get(), offset_step_.get(), (part.offset - first.offset).get());
      fmpq_gcd(rate_step_.get(), rate_step_.get(), (part.rate - first.rate).get());
    }
  }

  std::optional<Polynomial> encode(const ExpPolynomial& function, slong max_degree) const {
    const Rational& least = std::ranges::min_element(function.parts(), {}, &Part::offset)->offset;
    std::vector<Polynomial::Term> terms;
    for (const Part& part : function.parts()) {
      const Integer offset = steps(part.offset - least, offset_step_);
      const Integer rate = steps(part.rate - function.parts().front().rate, rate_step_);
      if (std::max(offset, rate) > Integer(max_degree)) return {};
      for (slong power = 0; power <= part.polynomial.degree(); ++power) {
        terms.push_back({part.polynomial.coefficient(power),
                         {fmpz_get_ui(offset.get()), static_cast<ulong>(power), fmpz_get_ui(rate.get())}});
      }
    }
    return Polynomial(terms);
  }

  ExpPolynomial decode(const Polynomial& polynomial) const {
    std::vector<Part> parts;
    for (Polynomial::Term& term : polynomial.terms()) {
      term.powers.resize(3);
      const auto power = [&](Variable variable) { return static_cast<slong>(term.powers[variable]); };
      parts.push_back(
          {rate_step_ * power(2), offset_step_ * power(0), RationalPolynomial::monomial(term.coefficient, power(1))});
    }
    return ExpPolynomial(std::move(parts));
  }

 private:
  static Integer steps(const Rational& length, const Rational& step) {
    return length.is_zero() ? Integer(0) : (length / step).numerator();
  }

  Rational offset_step_, rate_step_;
};

std::optional<std::vector<ExpFactor>> split(const ExpPolynomial& function, bool completely) {
  ExponentGrid lattice;
  lattice.include(function);
  const auto polynomial = lattice.encode(function, completely ? max_factoring_degree : max_divisor_degree);
  if (!polynomial) return {};
  std::vector<ExpFactor> result;
  for (const auto& [base, multiplicity] : completely ? polynomial->factors() : polynomial->squarefree_factors()) {
    ExpPolynomial factor = lattice.decode(base);
    if (!factor.constant()) result.push_back({std::move(factor), static_cast<int>(multiplicity)});
  }
  return result;
}

}  // namespace

std::optional<std::vector<ExpFactor>> squarefree_factors(const ExpPolynomial& function) {
  return split(function, false);
}

std::optional<std::vector<ExpFactor>> irreducible_factors(const ExpPolynomial& function) {
  return split(function, true);
}

std::optional<ExpPolynomial> common_divisor(const ExpPolynomial& a, const ExpPolynomial& b) {
  if (a == b) return a;
  ExponentGrid lattice;
  lattice.include(a);
  lattice.include(b);
  const auto left = lattice.encode(a, max_divisor_degree);
  const auto right = lattice.encode(b, max_divisor_degree);
  if (!left || !right) return {};
  return lattice.decode(gcd(*left, *right));
}

RationalPolynomial polynomial_content(const ExpPolynomial& function) {
  RationalPolynomial content;
  for (const Part& part : function.parts()) {
    if (content.degree() != 0) content = gcd(content, part.polynomial);
  }
  return content;
}

}  // namespace surely
