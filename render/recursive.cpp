// The reports about a recursive model.
#include <fmt/core.h>

#include "render/parts.hpp"

namespace surely::render {

void add(Report& report, const Answer& answer, const engine::TerminationResult& /*result*/) {
  const Verdict ast = answer.findings.verdict("ast"), past = answer.findings.verdict("past");
  if (ast == Verdict::undecided) {
    report.headline("Undecided whether it terminates almost surely.");
  } else if (ast == Verdict::no) {
    const bool never = Threshold{Relation::equal, 0}.decide(answer.findings.number("probability")) == Verdict::yes;
    report.headline(never ? "Proved: it almost never terminates." : "Proved: it does not terminate almost surely.");
  } else {
    report.headline(past == Verdict::yes  ? "Proved: it terminates almost surely, in finite expected time."
                    : past == Verdict::no ? "Proved: it terminates almost surely, but in infinite expected time."
                                          : "Proved: it terminates almost surely.");
  }
  add_findings(report, answer.findings, answer.exact);
}

void add(Report& report, const Answer& answer, const engine::PosteriorResult& result) {
  report.headline(answer.findings.front().outcome
                      ? "Proved: the distribution of " + result.expression + " when the entry function returns."
                      : "Proved: the entry function almost never returns.");
  add_findings(report, answer.findings, answer.exact, result.expression);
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
