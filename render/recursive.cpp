// The reports about a recursive model.
#include <fmt/core.h>

#include "render/parts.hpp"
#include "support/text.hpp"

namespace surely::render {

void add_strategy(Report& report, const Strategy& scheduler) {
  constexpr std::size_t most_rows = 20;
  report.json()["angelic"] = scheduler.is_angelic;
  Json& json = report.json()["scheduler"] = {{"partial", scheduler.is_partial}, {"rules", Json::array()}};
  Table table{{"choice", "state", "take"}};
  for (std::size_t i = 0; i < scheduler.rules.size(); ++i) {
    const auto& [place, state, takes_right] = scheduler.rules[i];
    const char* branch = takes_right ? "right" : "left";
    json["rules"].push_back({{"line", place.line},
                             {"column", place.column},
                             {"state", state.empty() ? Json() : Json(state)},
                             {"take", branch}});
    const bool has_others = i > 0 && !scheduler.rules[i - 1].state.empty();
    if (table.size() <= most_rows)
      table.push_back({fmt::format("line {}:{}", place.line, place.column),
                       !state.empty() ? state
                       : has_others   ? "otherwise"
                                      : "always",
                       branch});
  }

  report.row(
      "scheduler",
      fmt::format(
          "the {} one{}{}", scheduler.is_angelic ? "best" : "worst", scheduler.is_partial ? " of the finite part" : "",
          scheduler.rules.size() > most_rows ? fmt::format("; --json has all {} rules", scheduler.rules.size()) : ""));
  if (table.size() > 1) report.table(table);
}

void add_argument(Report& report, const std::optional<Argument>& argument) {
  if (!argument) return;
  Json& json = report.json()["argument"] = {{"name", argument->name}, {"terms", Json::array()}};
  std::vector<std::string> everywhere;
  for (const auto& [where, term] : argument->terms) {
    json["terms"].push_back({{"at", where.empty() ? Json() : Json(where)}, {"term", term.str()}});
    if (where.empty()) everywhere.push_back(term.str());
  }
  report.row("argument", argument->name + (everywhere.empty() ? "" : ": " + joined(everywhere, ", then ")));
  for (const auto& [where, term] : argument->terms) {
    if (!where.empty()) report.row("", term.str() + " at " + where);
  }
}

void add(Report& report, const Answer& answer, const engine::TerminationResult& result) {
  const Verdict ast = answer.findings.verdict("ast"), past = answer.findings.verdict("past");
  const std::string whom = !result.scheduler              ? ""
                           : result.scheduler->is_angelic ? " under the best scheduler"
                                                          : " under the worst scheduler";
  const bool never = Threshold{Relation::equal, 0}.decide(answer.findings.number("probability")) == Verdict::yes;
  const char* claim = ast == Verdict::no     ? (never ? "almost never terminates" : "does not terminate almost surely")
                      : past == Verdict::yes ? "terminates almost surely, in finite expected time"
                      : past == Verdict::no  ? "terminates almost surely, but in infinite expected time"
                                             : "terminates almost surely";
  report.headline(ast == Verdict::undecided ? "Undecided whether it terminates almost surely" + whom + "."
                                            : fmt::format("Proved{}: it {}.", whom, claim));
  add_findings(report, answer.findings, answer.exact);
  add_argument(report, answer.argument);
  if (result.scheduler) add_strategy(report, *result.scheduler);
}

void add(Report& report, const Answer& answer, const engine::PosteriorResult& result) {
  const std::string subject = answer.argument ? "the program" : "the entry function";
  const bool is_partial = answer.argument && answer.argument->is_partial;
  report.headline(answer.findings.front().outcome || is_partial
                      ? fmt::format("Proved: {}the distribution of {} when {} returns.",
                                    is_partial && !answer.is_complete() ? "bounds on " : "", result.expression, subject)
                      : "Proved: " + subject + " almost never returns.");
  add_findings(report, answer.findings, answer.exact, result.expression);
  add_argument(report, answer.argument);
}

void add(Report& report, const Answer& answer, const engine::CheckResult& result) {
  const Verdict surely = answer.findings.verdict("almost_surely"), never = answer.findings.verdict("almost_never");
  report.headline(surely == Verdict::undecided ? "Undecided: it is open whether some call returns almost surely."
                  : surely == Verdict::yes     ? "Proved: the property holds almost surely."
                  : never == Verdict::yes      ? "Proved: the property almost never holds."
                                          : "Proved: the property holds with a probability strictly between 0 and 1.");
  report.row("property", result.property);
  add_findings(report, answer.findings, answer.exact);
  if (result.failing_path.empty()) return;

  std::string text = "With positive probability a run goes this way, and the property fails:";
  for (const auto& [place, description] : result.failing_path) {
    Json& json = report.json()["failing_path"].emplace_back(Json{{"description", description}});
    if (place) json.update({{"file", place->file}, {"line", place->line}});
    const bool names_line = !place || description.find("line ") != std::string::npos;
    text += "\n  " + description + (names_line ? "" : fmt::format(" (line {})", place->line));
  }
  report.paragraph(text);
}

void add(Report& report, const Answer& /*answer*/, const engine::ConversionResult& result) {
  report.json() = {{"language", result.language}, {"format", result.asked.name()}, {"text", result.text}};
  report.document(result.text);
}

}  // namespace surely::render
