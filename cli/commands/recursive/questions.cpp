#include "cli/commands/recursive/questions.hpp"

#include "models/languages/registry.hpp"
#include "support/progress.hpp"

namespace surely {

LoadedModel load(Invocation& call, const SharedSource& source) {
  const Phase phase("parse");
  Settings settings;
  settings.values = call.arguments.assignments("set");
  return {source, load_model(source, settings)};
}

Demand demand_of(const Invocation& call, const Header& header) {
  const auto given = call.arguments.threshold("threshold");
  return {call.arguments.digits(), call.arguments.has("exact"), given ? given : header.threshold};
}

void add_number(Report& report, const Invocation& call, const std::string& key, const std::string& label,
                const Number& value) {
  report.number(key, label, value);
  if (!call.arguments.has("exact") || !std::holds_alternative<Enclosure>(value)) return;
  report.mark_incomplete();
  if (!label.empty()) report.row("", "its exact value is beyond the limits");
}

void write_residual(Invocation& call, Report& report, const System& system, const std::optional<Residual>& residual) {
  const auto path = call.arguments.text(residual_option.name);
  if (!path) return;
  if (residual) call.write(*path, smtlib_text(system, *residual));
  report.json()["residual"] = residual ? Json(*path) : Json();
  report.row("residual question",
             residual ? *path + ", satisfiable exactly if " + residual->meaning : "none, so no file is written");
}

void add_threshold(Report& report, const std::string& key, const std::string& subject,
                   const std::optional<Threshold>& threshold, Verdict verdict) {
  if (threshold) report.verdict(key, subject + " " + threshold->str(), verdict);
}

}  // namespace surely
