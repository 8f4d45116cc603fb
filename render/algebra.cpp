// The reports of real algebra.
#include <fmt/core.h>

#include <algorithm>

#include "render/parts.hpp"

namespace surely::render {
namespace {

// SMT-LIB also has names such as x-1, which would change the meaning of an infix formula.
bool reads_as_a_name(const std::string& name) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) || c == '_' || c == '.' || c == '\'' || c >= 0x80;
  };
  return name.find_first_not_of("0123456789.") == 0 && std::ranges::all_of(name, is_plain);
}

void add_formula(Report& report, const cad::Formula& formula, const smt::Vocabulary& vocabulary) {
  const std::string term = smt::term_text(formula, vocabulary);
  const bool is_infix = std::ranges::all_of(formula.free_variables(), [&](Variable variable) {
    const auto& [name, is_boolean] = vocabulary.variables[variable];
    return !is_boolean && (reads_as_a_name(name) || (vocabulary.constant && vocabulary.constant->variable == variable));
  });
  const std::string condition = is_infix ? formula.expr(vocabulary.names()).str("^") : term;

  report.json().update({{"formula", term}, {"condition", condition}});
  report.row("equivalent", condition);
  if (term != condition) report.row("in SMT-LIB", term);
}

}  // namespace

void add(Report& report, const Answer& /*answer*/, const engine::RootsResult& result) {
  const auto& [from, to] = result.asked;
  const std::size_t count = result.roots.size();
  const std::string range = from && to ? fmt::format(" in [{}, {}]", from->str(), to->str())
                            : from     ? " with x >= " + from->str()
                            : to       ? " with x <= " + to->str()
                                       : "";
  report.headline(count > 1 ? fmt::format("There are {} real roots{}.", count, range)
                            : fmt::format("There is {} real root{}.", count == 0 ? "no" : "1", range));

  report.json()["roots"] = Json::array();
  Table rows{{"multiplicity", "root"}};
  for (const auto& [value, multiplicity] : result.roots) {
    report.json()["roots"].push_back({{"root", json_of(value, report.digits())}, {"multiplicity", multiplicity}});
    rows.push_back({std::to_string(multiplicity), text_of(value, report.digits())});
  }
  if (count > 0) report.table(rows);
  if (std::adjacent_find(rows.begin(), rows.end()) != rows.end())
    report.paragraph("Rows that look alike are distinct roots; more --digits tell them apart.");
}

void add(Report& report, const Answer& /*answer*/, const engine::DecisionResult& result) {
  const Verdict verdict = result.is_satisfiable;
  report.json()["result"] = verdict == Verdict::yes ? "sat" : verdict == Verdict::no ? "unsat" : "undecided";
  report.headline(verdict == Verdict::yes  ? "sat: the assertions can all hold."
                  : verdict == Verdict::no ? "unsat: the assertions cannot all hold."
                                           : "undecided: a limit was reached first.");
  if (result.equivalent) add_formula(report, *result.equivalent, result.vocabulary);
  if (!result.values) return;

  Json& model = report.json()["model"] = Json::object();
  for (const auto& [variable, value] : *result.values) {
    const auto& [name, is_boolean] = result.vocabulary.variables[variable];
    const bool holds = enclosure_of(value)->lower.sign() > 0;
    model[name] = is_boolean ? Json(holds) : json_of(value, report.digits());
    report.row(name, !is_boolean ? text_of(value, report.digits()) : holds ? "true" : "false");
  }
}

}  // namespace surely::render
