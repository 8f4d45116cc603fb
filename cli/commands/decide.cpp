#include "algebra/cad/decide.hpp"

#include <algorithm>

#include "cli/commands/commands.hpp"
#include "models/smt/script.hpp"

namespace surely {
namespace {

void add_formula(Report& report, const cad::Formula& formula, const smt::Vocabulary& vocabulary) {
  const std::string term = smt::term_text(formula, vocabulary);
  const bool has_booleans = std::ranges::any_of(
      formula.free_variables(), [&](Variable variable) { return vocabulary.variables[variable].is_boolean; });
  const std::string condition = has_booleans ? term : formula.str(vocabulary.names());
  report.json()["formula"] = term;
  report.json()["condition"] = condition;
  report.row("equivalent", condition);
  if (term != condition) report.row("in SMT-LIB", term);
}

// Unknowns that do not occur may have any value, and are given 0 or false.
void add_model(Report& report, const smt::Script& script, std::map<Variable, Number> values) {
  Json& model = report.json()["model"] = Json::object();
  for (const Variable variable : script.declared) {
    const auto& [name, is_boolean] = script.vocabulary.variables[variable];
    const Number& value = values.try_emplace(variable, Exact::of(0, report.digits())).first->second;
    const bool holds = enclosure_of(value)->lower.sign() > 0;
    model[name] = is_boolean ? Json(holds) : json_of(value, report.digits());
    report.row(name, !is_boolean ? text_of(value, report.digits()) : holds ? "true" : "false");
  }
}

void set_result(Report& report, bool satisfiable) {
  report.json()["result"] = satisfiable ? "sat" : "unsat";
  report.headline(satisfiable ? "sat: the assertions can all hold." : "unsat: the assertions cannot all hold.");
}

Report run(Invocation& call) {
  Report report = call.new_report();
  const SharedSource source = call.read(call.arguments.operands[0]);
  report.json()["result"] = "undecided";
  report.headline("undecided: a limit was reached first.");
  call.checkpoint(report);
  const smt::Script script = [&] {
    try {
      return smt::read_script(*source);
    } catch (const InputError&) {
      call.checkpoint(Report());  // a faulty file has no result
      throw;
    }
  }();

  const cad::Settings settings{script.vocabulary.constant};
  const bool satisfiable = cad::is_satisfiable(script.formula, settings);
  set_result(report, satisfiable);
  call.checkpoint(report);
  if (call.arguments.has("eliminate")) {
    add_formula(report, satisfiable ? cad::eliminate(script.formula, settings) : cad::Formula(false),
                script.vocabulary);
    call.checkpoint(report);
  }
  if (satisfiable && (script.asks_for_model || call.arguments.has("model"))) {
    add_model(report, script, cad::satisfying_values(script.formula, report.digits(), settings).value());
  }
  return report;
}

}  // namespace

Command decide_command() {
  return {"decide",
          "Decide an SMT-LIB formula over the reals, or eliminate its quantifiers.",
          {"FILE.smt2"},
          {{"eliminate", "", "also print an equivalent formula without quantifiers"},
           {"model", "", "also print values that satisfy the formula, as (get-model) does"}},
          {"surely decide data/tangent.smt2 --model", "surely decide data/extinction.smt2 --eliminate"},
          run};
}

}  // namespace surely
