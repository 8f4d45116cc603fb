#include "algebra/cad/workspace.hpp"

#include <algorithm>
#include <cmath>

#include "support/errors.hpp"
#include "support/progress.hpp"

namespace surely::cad {
namespace {

constexpr std::size_t max_chains = 4096;

Polynomial exact_quotient(const Polynomial& a, const Polynomial& b) {
  auto quotient = a.divided_by(b);
  ensure(quotient.has_value(), "the divisions of the subresultant algorithm are exact");
  return std::move(*quotient);
}

// How many monomials of that degree there are in that many variables.
double monomials(double degree, double variables) {
  double count = 1;
  for (double i = 1; i <= std::min(degree, variables); ++i) count *= (std::max(degree, variables) + i) / i;
  return count;
}

}  // namespace

void Workspace::spend(double work) {
  left_ -= work;
  if (!(left_ >= 0)) throw LimitReached("the cylindrical decomposition needs more work than its limit allows");
}

// The resultant's terms are bounded by its degrees, by its total degree, and by the products that can occur.
void Workspace::spend_on_resultant(const Polynomial& a, const Polynomial& b, Variable variable) {
  const auto real = [](auto number) { return static_cast<double>(number); };
  const double m = real(a.degree(variable));
  const double n = real(b.degree(variable));
  double box = 1;
  double others = 0;
  for (const Variable v : (a.primitive() + b.primitive() * Rational(3, 2)).variables()) {
    if (v == variable) continue;
    box *= n * real(a.degree(v)) + m * real(b.degree(v)) + 1;
    ++others;
  }
  const double terms = std::min({box, monomials(real(a.total_degree() * b.total_degree()), others),
                                 monomials(n, real(a.size()) - 1) * monomials(m, real(b.size()) - 1)});
  const double words = 1 + (n * real(a.bits()) + m * real(b.bits())) / 128;
  spend(20 + std::pow(terms, 1.5) * m * n * words / 100);
}

void Workspace::count_cells(std::size_t count) {
  spend(10 * static_cast<double>(count));
  note_progress(cells_ += count);
}

Polynomial leading_coefficient(const Polynomial& polynomial, Variable variable) {
  return polynomial.coefficient(variable, std::max<slong>(0, polynomial.degree(variable)));
}

PseudoDivision pseudo_divide(const Polynomial& a, const Polynomial& b, Variable variable, bool with_quotient) {
  const slong degree = b.degree(variable);
  const Polynomial leading = leading_coefficient(b, variable);
  const Polynomial x = Polynomial::variable(variable);
  const Polynomial tail = b - leading * x.pow(degree);
  PseudoDivision result{0, a};
  for (slong power = a.degree(variable); power >= degree; --power) {
    const Polynomial top = result.remainder.coefficient(variable, power) * x.pow(power - degree);
    result.remainder = (result.remainder - top * x.pow(degree)) * leading - top * tail;
    if (with_quotient) result.quotient = result.quotient * leading + top;
  }
  return result;
}

// Collins and Brown's sequence, with Lazard's formula across gaps. Signs are ignored.
std::vector<Polynomial> Workspace::subresultants(const Polynomial& a, const Polynomial& b, Variable variable) {
  const std::size_t hash = a.hash() * 31 + b.hash();
  if (const auto known = chains_.find(hash); known != chains_.end()) {
    const Chain& chain = known->second;
    if (chain.variable == variable && chain.a == a && chain.b == b) return chain.members;
  }
  spend_on_resultant(a, b, variable);
  std::vector<Polynomial> members{b};
  Polynomial principal = leading_coefficient(b, variable).pow(a.degree(variable) - b.degree(variable));
  for (Polynomial next = pseudo_divide(a, b, variable, false).remainder; !next.is_zero();) {
    const Polynomial last = members.back();
    const slong gap = last.degree(variable) - next.degree(variable);
    members.push_back(exact_quotient(leading_coefficient(next, variable).pow(gap - 1) * next, principal.pow(gap - 1)));
    if (next.degree(variable) == 0) break;
    next = exact_quotient(pseudo_divide(last, next, variable, false).remainder,
                          principal.pow(gap) * leading_coefficient(last, variable));
    principal = leading_coefficient(members.back(), variable);
  }
  if (chains_.size() >= max_chains) chains_.clear();
  chains_.insert_or_assign(hash, Chain{a, b, variable, members});
  return members;
}

}  // namespace surely::cad
