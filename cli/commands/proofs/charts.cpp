#include "cli/commands/proofs/charts.hpp"

#include <algorithm>

namespace surely::proofs {

Chart chart_of(const std::vector<delays::Segment>& curve) {
  constexpr int steps = 60;
  constexpr std::size_t most_drawn = 40, most_continued = 4;
  const auto start_of = [&](std::size_t i) { return curve[i].from.ball(64).approximate(); };
  const std::size_t count = std::min(curve.size(), most_drawn);
  const double start = start_of(0), last = start_of(count - 1);
  double span = count < curve.size() ? start_of(count) - start : count > 1 ? 1.6 * (last - start) : 1;
  while (count == 1 && span < 1e9 && curve[0].approximate(start + span) < 0.9 * curve[0].approximate(start + 8 * span))
    span *= 2;
  Chart chart{{"t", start, start + std::max(span, start * 1e-6)}, {"P", 0, 1e-100}, {}};
  const auto trace = [&](std::size_t i, double from, double to) {
    return curve[i].trace<std::array<double, 2>>(from, to, steps);
  };
  for (std::size_t i = 0; i < count; ++i) {
    if (count > 1 && count <= most_continued)
      chart.shapes.push_back({Chart::Shape::dashed, i, trace(i, start, chart.x.to)});
    const auto points = trace(i, start_of(i), i + 1 < count ? start_of(i + 1) : chart.x.to);
    chart.y.to = std::max(chart.y.to, 1.1 * points.back()[1]);
    chart.shapes.push_back({Chart::Shape::line, i, points});
    if (i > 0) chart.shapes.push_back({Chart::Shape::marker, no_index, {points.front()}});
  }
  return chart;
}

Chart chart_of(const std::vector<ParameterRange>& parameters, const regions::Decomposition& decomposition) {
  Chart chart;
  if (parameters.size() > 2) return chart;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    (i == 0 ? chart.x : chart.y) = {parameters[i].name, parameters[i].lower.approximate(),
                                    parameters[i].upper.approximate()};
    if (!(parameters[i].lower.approximate() < parameters[i].upper.approximate())) return chart;
  }
  const auto add = [&](Chart::Shape::Kind kind, const regions::Outline::Shape& shape) {
    const auto region = std::ranges::find(decomposition.regions, shape.answer, &regions::Region::answer);
    Chart::Shape& added = chart.shapes.emplace_back(
        Chart::Shape{kind, static_cast<std::size_t>(region - decomposition.regions.begin()), {}});
    for (const auto& [x, y] : shape.vertices) added.points.push_back({x, y});
  };
  const regions::Outline outline = decomposition.outline();
  for (const auto& area : outline.areas) add(Chart::Shape::area, area);
  for (const auto& border : outline.borders)
    add(border.vertices.size() == 1 ? Chart::Shape::marker : Chart::Shape::line, border);
  return chart;
}

}  // namespace surely::proofs
