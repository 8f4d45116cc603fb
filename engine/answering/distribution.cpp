#include "engine/answering/distribution.hpp"

#include "solvers/termination/distribution.hpp"

namespace surely::engine {

void add_cost_and_distribution(Answer& answer, const TerminationAnswer& found, const Termination& query) {
  Findings further = proofs::findings_of(query.distribution, found.distribution, answer.digits);
  if (found.expected_cost) further.insert(further.begin(), {"expected_cost", *found.expected_cost});
  for (Finding& finding : further) {
    answer.is_open |= !finding.is_known() && !proofs::is_undefined(finding, found.distribution);
    answer.findings.push_back(std::move(finding));
  }
}

void add_outline(Answer& answer, const Inquiry& inquiry) {
  constexpr std::size_t most_points = 1000;
  inquiry.context.checkpoint(answer);
  const auto approximate = [&](const char* key) {
    const Number number = answer.findings.number(key);
    return enclosure_of(number) ? enclosure_of(number)->lower.approximate() : 0;
  };

  // It shows the quantile, and most of the probability; less of it under a heavy tail, which would hide the rest.
  const bool is_heavy = std::holds_alternative<Infinite>(answer.findings.number("terminating_time"));
  const double level = (is_heavy ? 0.9 : 0.99) * approximate("probability"), time = approximate("quantile");
  const auto rises = outline_of_time(inquiry.model->recursive().timed_termination(),
                                     [&](const auto& point) { return point.first >= time && point.second >= level; });
  if (!(rises.back().first <= 1e15)) throw InputError("a plot cannot show times beyond 1e15");

  // Rises that are closer than a picture can show become one.
  auto& points = std::get<TerminationResult>(answer.result).outline.emplace().points;
  for (const auto& [x, y] : rises) {
    if (points.empty() || x - points.back().x >= rises.back().first / most_points) points.push_back({x, y});
    points.back().y = y;
  }
  std::get<TerminationResult>(answer.result).outline->model = inquiry.model->source->name();
}

}  // namespace surely::engine
