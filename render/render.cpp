#include "render/parts.hpp"

namespace surely::render {
namespace {

void add(Report& /*report*/, const Answer& /*answer*/, std::monostate /*result*/) {}

}  // namespace

Report report_of(const Answer& answer) {
  Report report(answer.digits);
  std::visit([&](const auto& result) { add(report, answer, result); }, answer.result);
  if (answer.evidence) add_gaps(report, answer.evidence->gaps, "not certified");
  if (answer.stopped) report.json()["stopped"] = *answer.stopped;
  if (!answer.is_complete()) report.mark_incomplete();
  return report;
}

}  // namespace surely::render
