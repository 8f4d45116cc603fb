// The probability of having terminated, against the time.
#include <fmt/core.h>

#include <filesystem>

#include "render/charts/chart.hpp"

namespace surely::render {

Chart chart_of(const engine::TerminationResult::Outline& outline, const engine::Findings& findings) {
  const double end = outline.points.back().x > 1e-90 ? outline.points.back().x : 1;
  Chart::Path stairs{{0, 0}};
  for (const Chart::Point& point : outline.points) stairs.insert(stairs.end(), {{point.x, stairs.back().y}, point});
  stairs.push_back({end, stairs.back().y});

  // The margin keeps the last rise off the frame.
  const Chart::Axis time{"time n", 0, 1.02 * end};
  const Number probability = findings.number("probability");
  const double limit = enclosure_of(probability) ? enclosure_of(probability)->upper.approximate() : 1;
  const Chart::Path ceiling{{0, limit}, {time.to, limit}};

  const std::string file = std::filesystem::path(outline.model).filename().string();
  Chart chart{file + ", the distribution of the time", time, Chart::probability_axis("probability", {ceiling})};
  const Chart::Style bold{Chart::Style::line, 0, 2.2}, dashed{Chart::Style::dashed};
  chart.shapes = {{dashed, {ceiling}}, {bold, {stairs}}};
  chart.legend = {{bold, "it terminates in at most n steps"}, {dashed, fmt::format("it terminates: {:.6g}", limit)}};

  const Number quantile = findings.number("quantile");
  if (const Enclosure* at = enclosure_of(quantile); at && at->lower.approximate() <= end)
    chart.marks.push_back(at->lower.approximate());
  return chart;
}

}  // namespace surely::render
