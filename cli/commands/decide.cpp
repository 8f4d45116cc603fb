#include "algebra/cad/decide.hpp"

#include <algorithm>

#include "cli/commands/commands.hpp"
#include "models/languages/smtlib/script.hpp"

namespace surely {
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
  const std::string condition = is_infix ? formula.str(vocabulary.names()) : term;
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
