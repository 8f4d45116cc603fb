#include "solvers/regions/notation.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solvers/regions/catalogue.hpp"
#include "support/idioms.hpp"

namespace surely::regions {
namespace {

// These spare printing formulas that can have megabytes.
std::size_t leaves_of(const Expr& expr) {
  std::size_t count = expr.parts().empty();
  for (const Expr& part : expr.parts()) count += leaves_of(part);
  return count;
}

bool are_equal(const Expr& a, const Expr& b) {
  return a.kind() == b.kind() && a.text() == b.text() && a.number() == b.number() &&
         std::ranges::equal(a.parts(), b.parts(), are_equal);
}

bool is_long(const Expr& expr) {
  constexpr std::size_t longest_inline = 48;
  return leaves_of(expr) > longest_inline || expr.str("^").size() > longest_inline;
}

Expr rough(const Ball& value) {
  constexpr slong digits = 6;
  const bool fits_double =
      arf_cmpabs_2exp_si(arb_midref(value.get()), 900) < 0 && arf_cmpabs_2exp_si(arb_midref(value.get()), -900) > 0;
  return Expr::decimal(fits_double ? fmt::format("{:.{}g}", value.approximate(), digits)
                                   : decimals(Enclosure::of(value), digits).lower);
}

}  // namespace

Notation::Notation(const Problem& problem) : constant_(problem.constant) {
  for (const ParameterRange& parameter : problem.parameters) names_.push_back(Expr::name(parameter.name));
  if (constant_) names_.push_back(constant_->expr());
}

Expr Notation::monomial(const std::vector<ulong>& powers) const {
  return Polynomial(std::vector<Polynomial::Term>{{1, powers}}).expr(names_);
}

// The factor that is free of e comes first. The rest is a polynomial in the parameters, with sums of powers of e for
// its coefficients.
Expr Notation::exact(const Polynomial& polynomial) const {
  if (!constant_ || polynomial.degree(constant_->variable) <= 0) return polynomial.expr(names_);
  Polynomial content = content_of(polynomial, constant_->variable);
  std::vector<ExpMonomial> rest = monomials_of(*polynomial.divided_by(content), constant_);
  if (rest.size() == 1 && !content.constant()) {
    const Rational unit = rest[0].coefficient.terms().back().coefficient;
    content *= unit;
    rest[0].coefficient *= Rational(1) / unit;
  }

  Expr::Parts terms;
  for (const auto& [powers, coefficient] : rest) terms.push_back(Expr::product({coefficient.expr(), monomial(powers)}));
  return Expr::product({content.expr(names_), Expr::sum(terms)});
}

Expr Notation::approximate(const Polynomial& polynomial) const {
  Expr::Parts terms;
  for (const auto& [powers, coefficient] : monomials_of(polynomial, constant_))
    terms.push_back(Expr::product({rough(coefficient.accurate_ball(64)), monomial(powers)}));
  return Expr::sum(terms);
}

Expr Notation::box(const Box& box) const {
  Expr::Parts sides;
  for (std::size_t i = 0; i < box.size(); ++i)
    sides.push_back(Expr::relation(Expr::relation(box[i].lower, "<=", names_[i]), "<=", box[i].upper));
  return Expr::all_of(sides);
}

Expr Notation::define(char letter, const Expr& exact, const Expr& approximate) {
  for (const auto& known : definitions_) {
    if (known.name.text()[0] == letter && are_equal(known.exact, exact) && known.approximate.str() == approximate.str())
      return known.name;
  }

  std::string name = fmt::format("{}{}", letter, ++counts_[letter]);
  while (std::ranges::find(names_, name, &Expr::text) != names_.end()) name += '_';
  definitions_.push_back({Expr::name(name), exact, approximate, letter == 'c'});
  return definitions_.back().name;
}

// The polynomial times a positive number, such that its largest term has a coefficient near 1.
Polynomial Notation::scaled(const Polynomial& polynomial) const {
  if (!constant_ || polynomial.degree(constant_->variable) <= 0) return polynomial;
  Rational largest;
  for (const Polynomial::Term& term : polynomial.coefficient(constant_->variable, 0).terms())
    largest = std::max(largest, term.coefficient.abs());
  return largest.is_zero() ? polynomial : polynomial * (Rational(1) / largest);
}

Expr Notation::formula(const cad::Formula& formula) {
  if (formula.kind() != cad::Formula::atom) {
    const Expr::Parts parts = mapped(formula.parts(), [&](const cad::Formula& part) { return this->formula(part); });
    return formula.kind() == cad::Formula::conjunction ? Expr::all_of(parts) : Expr::any_of(parts);
  }
  if (const Expr plain = formula.expr(names_); !is_long(plain)) return plain;

  const Polynomial shown = scaled(formula.polynomial());
  const bool has_constant = constant_ && formula.mentions(constant_->variable);
  const Expr name = define('g', exact(shown), has_constant ? approximate(shown) : Expr());
  return Expr::relation(name, cad::symbol_of(formula.signs()), Rational(0));
}

Expr Notation::cell(const Expr& condition) {
  const bool is_relation = condition.kind() == Expr::Kind::relation;
  if (!is_relation && condition.kind() != Expr::Kind::conjunction)
    return is_long(condition) ? define('c', condition) : condition;

  const Expr::Parts parts = mapped(condition.parts(), [&](const Expr& part) { return cell(part); });
  return is_relation ? Expr::relation(parts[0], condition.text(), parts[1]) : Expr::all_of(parts);
}

Expr Notation::root(const Boundary& root, int digits) {
  const auto* exact = std::get_if<Exact>(&root.value);
  const Expr form = exact ? exact->closed_form : Expr();
  if (form && (exact->rational || !is_long(form))) return form;
  return define('b', form ? form : Expr::phrase("a root of", {root.polynomial}), decimal_interval(root.value, digits));
}

}  // namespace surely::regions
