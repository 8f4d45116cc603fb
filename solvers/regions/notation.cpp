#include "solvers/regions/notation.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solvers/regions/catalogue.hpp"

namespace surely::regions {
namespace {

constexpr std::size_t longest_inline = 48;

void add_term(std::string& sum, const std::string& factor, const std::string& monomial) {
  const bool is_negative = factor.starts_with('-');
  const std::string size = factor.substr(is_negative);
  sum += sum.empty() ? (is_negative ? "-" : "") : (is_negative ? " - " : " + ");
  sum += monomial.empty() ? size : size == "1" ? monomial : size + "*" + monomial;
}

std::string bracketed(const std::string& text) { return text.find(' ') == std::string::npos ? text : "(" + text + ")"; }

std::string rough(const Ball& value) {
  constexpr slong digits = 6;
  if (arf_cmpabs_2exp_si(arb_midref(value.get()), 900) < 0 && arf_cmpabs_2exp_si(arb_midref(value.get()), -900) > 0)
    return fmt::format("{:.{}g}", value.approximate(), digits);
  return decimals(Enclosure::of(value), digits).lower;
}

}  // namespace

Notation::Notation(const Problem& problem) : constant_(problem.constant) {
  for (const ParameterRange& parameter : problem.parameters) names_.push_back(parameter.name);
  if (constant_) names_.push_back(constant_->str());
}

std::string Notation::monomial(const std::vector<ulong>& powers, const char* power_symbol) const {
  const Polynomial product(std::vector<Polynomial::Term>{{1, powers}});
  return product.constant() ? "" : product.str(names_, power_symbol);
}

std::string Notation::exact(const Polynomial& polynomial) const {
  if (!constant_ || polynomial.degree(constant_->variable) <= 0) return polynomial.str(names_, "**");
  Polynomial content = content_of(polynomial, constant_->variable);
  std::vector<Monomial> rest = monomials_of(*polynomial.divided_by(content), constant_);
  if (rest.size() == 1 && !content.constant()) {
    const Rational unit = rest[0].coefficient.terms().back().coefficient;
    content *= unit;
    rest[0].coefficient *= Rational(1) / unit;
  }
  if (rest.size() == 1 && content.constant()) return rest[0].coefficient.str();
  std::string sum;
  for (const auto& [powers, coefficient] : rest) add_term(sum, bracketed(coefficient.str()), monomial(powers, "**"));
  if (content.constant()) return sum;
  return bracketed(content.str(names_, "**")) + "*" + (rest.size() == 1 ? sum : bracketed(sum));
}

std::string Notation::approximate(const Polynomial& polynomial) const {
  std::string sum;
  for (const auto& [powers, coefficient] : monomials_of(polynomial, constant_))
    add_term(sum, rough(coefficient.accurate_ball(64)), monomial(powers, "^"));
  return sum.empty() ? "0" : sum;
}

std::string Notation::box(const Box& box) const {
  std::string text;
  for (std::size_t i = 0; i < box.size(); ++i)
    text += fmt::format("{}{} <= {} <= {}", i > 0 ? " and " : "", box[i].lower.str(), names_[i], box[i].upper.str());
  return text;
}

std::string Notation::define(char letter, const std::string& exact, const std::string& approximate) {
  const auto [entry, is_new] = defined_.try_emplace({exact, approximate}, definitions_.size());
  if (!is_new) return definitions_[entry->second].name;
  std::string name = fmt::format("{}{}", letter, ++counts_[letter]);
  while (std::ranges::find(names_, name) != names_.end()) name += '_';
  return definitions_.emplace_back(Definition{name, exact, approximate, letter == 'c'}).name;
}

// The polynomial times a positive number, such that its largest term has a coefficient near 1.
Polynomial Notation::scaled(const Polynomial& polynomial) const {
  if (!constant_ || polynomial.degree(constant_->variable) <= 0) return polynomial;
  Rational largest;
  for (const Polynomial::Term& term : polynomial.coefficient(constant_->variable, 0).terms())
    largest = std::max(largest, term.coefficient.abs());
  return largest.is_zero() ? polynomial : polynomial * (Rational(1) / largest);
}

std::string Notation::formula(const cad::Formula& formula) {
  if (const auto truth = formula.truth()) return *truth ? "true" : "false";
  if (formula.kind() == cad::Formula::atom) {
    if (std::string text = formula.str(names_); text.size() <= longest_inline) return text;
    const Polynomial shown = scaled(formula.polynomial());
    const std::string form = exact(shown);
    const bool has_constant = constant_ && formula.mentions(constant_->variable);
    return fmt::format("{} {} 0", define('g', form, has_constant ? approximate(shown) : ""),
                       cad::symbol_of(formula.signs()));
  }
  std::string text;
  for (const cad::Formula& part : formula.parts()) {
    if (!text.empty()) text += formula.kind() == cad::Formula::conjunction ? " and " : " or ";
    text += part.kind() == cad::Formula::atom ? this->formula(part) : "(" + this->formula(part) + ")";
  }
  return text;
}

std::string Notation::cell(const std::string& condition) {
  std::string text;
  for (std::size_t begin = 0; begin < condition.size();) {
    std::size_t end = condition.size(), next = end;
    for (const std::string_view separator : {" and ", " < ", " = ", " > "}) {
      if (const std::size_t found = condition.find(separator, begin); found < end)
        end = found, next = found + separator.size();
    }
    const std::string bound = condition.substr(begin, end - begin);
    text += (bound.size() > longest_inline ? define('c', bound, "") : bound) + condition.substr(end, next - end);
    begin = next;
  }
  return text;
}

std::string Notation::root(const Boundary& root, int digits) {
  const auto* exact = std::get_if<Exact>(&root.value);
  const std::string form = exact ? exact->closed_form : "";
  if (exact && (exact->rational || (!form.empty() && form.size() <= longest_inline))) return form;
  const Decimals bounds = decimals(root.value, digits);
  return define('b', form.empty() ? "a root of " + root.polynomial : form,
                fmt::format("in [{}, {}]", bounds.lower, bounds.upper));
}

}  // namespace surely::regions
