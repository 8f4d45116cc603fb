#include "cli/commands/recursive/questions.hpp"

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

void add_threshold(Report& report, const std::string& key, const std::string& subject,
                   const std::optional<Threshold>& threshold, Verdict verdict) {
  if (threshold) report.verdict(key, subject + " " + threshold->str(), verdict);
}

}  // namespace surely
