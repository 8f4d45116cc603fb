// The equations of a small recursive model, written out with the names of its source.
#include <fmt/core.h>

#include <algorithm>

#include "models/forms/equations/quantities.hpp"
#include "render/latex/parts.hpp"

namespace surely::render::tex {
namespace {

std::string product(const System& system, Index coefficient, const Texts& factors) {
  Texts shown;
  if (const Rational& weight = system.coefficients[coefficient].weight; !weight.is_one())
    shown.push_back(number(weight));
  std::ranges::copy_if(factors, std::back_inserter(shown), [](const std::string& factor) { return factor != "1"; });
  if (shown.size() > 1 && shown.back() == shown[shown.size() - 2]) shown.pop_back(), shown.back() += "^2";
  return shown.empty() ? "1" : joined(shown, " ");
}

std::string rows(const RecursiveWorkings& work, const Equations& equations, Variable from, Variable to) {
  const System& system = equations.system;
  const Names name = names_in(work, equations);
  std::vector<Variable> goals;
  for (const auto& quantity : work.quantities) goals.push_back(quantity.second);
  const bool is_measured = &equations == work.measured;
  const std::vector<bool> needed = cone_of(system, is_measured ? goals : std::vector<Variable>{});
  std::string text;
  for (Variable variable = from; variable < to; ++variable) {
    const bool is_own = !is_measured || variable < work.first_added;
    if (!needed[variable] && (!is_own || (is_measured && work.has_product()))) continue;
    Texts terms;
    for (const Term& term : system.terms(variable))
      terms.push_back(product(system, term.coefficient, {name(term.left), name(term.right)}));
    if (const Quotient* parts = system.quotient(variable)) {
      const std::string excess =
          name(parts->minuend) + (system.is_zero(parts->subtrahend) ? "" : " - " + name(parts->subtrahend));
      terms = {parts->divisor == one ? excess : fmt::format("({})/{}", excess, name(parts->divisor))};
    }
    std::string meaning = is_own && equations.describe_variable ? equations.describe_variable(variable) : "";
    if (!is_own && work.verification && work.verification->account().meanings.contains(variable))
      meaning = work.verification->account().meanings.at(variable);
    text += equation(name(variable), terms.empty() ? "0" : joined(terms, " + "), tex::text(meaning));
  }
  return "\\par\\smallskip\n" + text + "\\smallskip\n";
}

std::string position_rows(const RecursiveWorkings& work) {
  const Equations& equations = *work.deciding;
  const Names name = names_in(work, equations);
  std::string text;
  for (Position position = 0; position < equations.position_count(); ++position) {
    Texts terms;
    for (const Move& move : equations.moves[position])
      terms.push_back(
          product(equations.system, move.coefficient, {name(move.factor), fmt::format("d_{{{}}}", move.target)}));
    if (equations.leaks[position]) terms.emplace_back("\\text{lost}");
    std::string right = terms.empty() ? "0" : joined(terms, " + ");
    if (equations.system.cap(position) != no_index) {
      right += " = " + name(equations.system.cap(position));
      for (const Variable part : equations.system.parts(position)) right += " - " + name(part);
    }
    text += equation(fmt::format("d_{{{}}}", position), right,
                     equations.describe_position ? tex::text(equations.describe_position(position)) : "");
  }
  return "\\par\\smallskip\n" + text + "\\smallskip\n";
}

}  // namespace

std::string symbol_of(const std::string& key) {
  static const std::map<std::string, std::string> symbols{
      {"probability", "P"},   {"returned", "P_{\\mathrm{ret}}"}, {"rejected", "P_{\\mathrm{rej}}"},
      {"expected_time", "E"}, {"terminating_time", "T"},         {"conditional_time", "T/P"},
      {"mean", "m"}};
  return symbols.contains(key) ? symbols.at(key) : "P_{" + key.substr(key.find(':') + 1) + "}";
}

Names names_in(const RecursiveWorkings& work, const Equations& equations) {
  const bool is_measured = &equations == work.measured;
  std::map<Variable, std::string> special{{one, "1"}};
  for (Variable variable = 1; is_measured && variable < work.time_of.size(); ++variable) {
    if (work.time_of[variable] != no_index) special[work.time_of[variable]] = fmt::format("t_{{{}}}", variable);
  }
  for (const auto& [key, variable] : work.quantities) {
    if (is_measured && variable >= work.first_added && (key != "probability" || !work.verification))
      special[variable] = symbol_of(key);
  }
  return [&work, is_measured, special = std::move(special)](Variable variable) {
    if (special.contains(variable)) return special.at(variable);
    const bool is_added = is_measured && (work.has_product() || variable >= work.first_added);
    return fmt::format("{}_{{{}}}", is_added ? 'a' : 'x', variable);
  };
}

std::string equations_part(const Question& question, const RecursiveWorkings& work) {
  const Equations &deciding = *work.deciding, &measured = *work.measured;
  std::string text =
      "Splitting a run at its first step shows that the probabilities below are the least non-negative solution of "
      "the system $x = f(x)$.\n" +
      rows(work, deciding, 1, work.has_product() ? deciding.system.size() : work.first_added);
  text += fmt::format(
              "\\noindent The probability $d_i$ of never returning from position $i$ can be written in two ways: by "
              "the next move, "
              "and as what the ways to return leave over. Runs start at position ${}$.\n",
              deciding.start) +
          position_rows(work);
  if (work.quantities.empty()) return text;
  if (work.verification) {
    text += fmt::format(
        "\\noindent Splitting the runs further, by what the property needs to know about them, gives more equations. "
        "In their "
        "least solution, $P = {}$.\n",
        names_in(work, measured)(work.quantities[0].second));
  } else if (question.command == "termination") {
    text +=
        "\\noindent Let $t_i$ be the sum of time times probability over the runs of $x_i$. By the product rule, "
        "these too form a least solution.\n";
  } else {
    Texts outcomes;
    for (const auto& [key, variable] : work.quantities) {
      if (variable < work.first_added) outcomes.push_back(fmt::format("${} = x_{{{}}}$", symbol_of(key), variable));
    }
    text += "\\noindent The outcomes are " + (outcomes.empty() ? "none" : listed(outcomes)) + ".\n";
  }
  return text + rows(work, measured, work.has_product() ? 1 : work.first_added, measured.system.size());
}

}  // namespace surely::render::tex
