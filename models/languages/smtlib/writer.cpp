#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "models/languages/smtlib/s_expression.hpp"
#include "models/languages/smtlib/script.hpp"
#include "support/text.hpp"

namespace surely::smt {
namespace {

using cad::Formula;
using Texts = std::vector<std::string>;

std::string applied(const char* function, const Texts& operands, const char* if_none) {
  if (operands.size() < 2) return operands.empty() ? if_none : operands[0];
  return fmt::format("({} {})", function, joined(operands, " "));
}

std::string number_text(const Rational& value) {
  if (value.sign() < 0) return "(- " + number_text(-value) + ")";
  return value.is_integer() ? value.str()
                            : fmt::format("(/ {} {})", value.numerator().str(), value.denominator().str());
}

// A quoted symbol cannot hold a bar or a backslash, so a name with one is told from all others by its number.
std::string name_text(Variable variable, const Vocabulary& vocabulary) {
  const auto& constant = vocabulary.constant;
  if (constant && constant->variable == variable) return "(exp " + number_text(constant->exponent) + ")";
  static const Texts reserved{"!", "_", "as", "exists", "forall", "let", "match", "par"};
  std::string name = vocabulary.variables.at(variable).name;
  if (is_plain_symbol(name) && std::ranges::count(reserved, name) == 0) return name;
  if (std::erase_if(name, [](char c) { return c == '|' || c == '\\'; }) > 0) name += fmt::format(" #{}", variable);
  return "|" + name + "|";
}

std::string polynomial_text(const Polynomial& polynomial, const Vocabulary& vocabulary) {
  Texts terms;
  for (const auto& [coefficient, powers] : polynomial.terms()) {
    Texts factors;
    if (!coefficient.is_one()) factors.push_back(number_text(coefficient));
    for (Variable v = 0; v < powers.size(); ++v) {
      if (powers[v] > 0) factors.insert(factors.end(), powers[v], name_text(v, vocabulary));
    }
    terms.push_back(applied("*", factors, "1"));
  }
  return applied("+", terms, "0");
}

// A Boolean unknown is taken as 1 or 0.
std::string atom_text(const Formula& atom, const Vocabulary& vocabulary) {
  const Variable first = atom.free_variables().front();
  if (first < vocabulary.variables.size() && vocabulary.variables[first].is_boolean) {
    const std::string name = name_text(first, vocabulary);
    const std::array<std::string, 4> texts{"false", "(not " + name + ")", name, "true"};
    return texts.at(atom.signs() >> 1);
  }
  const auto [left, right, signs] = atom.comparison();
  return fmt::format("({} {} {})", signs == cad::not_zero ? "distinct" : symbol_of(signs),
                     polynomial_text(left, vocabulary), polynomial_text(right, vocabulary));
}

const char* sort_of(Variable variable, const Vocabulary& vocabulary) {
  return vocabulary.variables.at(variable).is_boolean ? "Bool" : "Real";
}

}  // namespace

Expr::Parts Vocabulary::names() const {
  Expr::Parts result;
  for (const Symbol& variable : variables) result.push_back(Expr::name(variable.name));
  if (constant) {
    result.resize(std::max<std::size_t>(result.size(), constant->variable + 1));
    result[constant->variable] = constant->expr();
  }
  return result;
}

std::string term_text(const Formula& formula, const Vocabulary& vocabulary) {
  if (formula.kind() == Formula::atom) return atom_text(formula, vocabulary);
  Texts parts;
  for (const Formula& part : formula.parts()) parts.push_back(term_text(part, vocabulary));
  if (formula.kind() == Formula::conjunction) return applied("and", parts, "true");
  if (formula.kind() == Formula::disjunction) return applied("or", parts, "false");
  return fmt::format("({} (({} {})) {})", formula.kind() == Formula::existential ? "exists" : "forall",
                     name_text(formula.variable(), vocabulary), sort_of(formula.variable(), vocabulary), parts[0]);
}

}  // namespace surely::smt
