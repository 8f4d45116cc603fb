// The regions of one or two parameters, each with its own shade and its number.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "render/charts/chart.hpp"
#include "render/words.hpp"

namespace surely::render {
namespace {

Chart::Axis axis_of(const ParameterRange& range) {
  const Chart::Axis axis{range.name, range.lower.approximate(), range.upper.approximate()};
  const double size = std::max(std::abs(axis.from), std::abs(axis.to));
  if (!(axis.to - axis.from > 1e-9 * size && size < 1e100 && size > 1e-100))
    throw InputError(
        fmt::format("the range {} of '{}' is too narrow or too wide to plot", range.interval(), range.name));
  return axis;
}

std::vector<Chart::Path> paths_of(const std::vector<regions::Outline::Shape>& shapes, regions::Label answer,
                                  double stretch) {
  std::vector<Chart::Path> result;
  for (const regions::Outline::Shape& shape : shapes) {
    if (shape.answer != answer) continue;
    Chart::Path& polygon = result.emplace_back();
    for (const auto& [x, y] : shape.vertices) polygon.push_back({x, y * stretch});
  }
  return result;
}

// The middle of the tallest stretch of the widest area. Its first half is its floor, and its second its ceiling.
std::optional<Chart::Point> place_for_tag(const std::vector<Chart::Path>& areas, const Chart::Axis& x,
                                          const Chart::Axis& y) {
  std::optional<Chart::Point> best;
  double room = 0;
  for (const Chart::Path& area : areas) {
    const std::size_t half = area.size() / 2;
    const auto length = [&](Chart::Point a, Chart::Point b) {
      return std::hypot((a.x - b.x) / (x.to - x.from), (a.y - b.y) / (y.to - y.from));
    };
    const auto middle = [](Chart::Point a, Chart::Point b) { return Chart::Point{(a.x + b.x) / 2, (a.y + b.y) / 2}; };
    const Chart::Point first = middle(area.front(), area.back()), last = middle(area[half - 1], area[half]);
    for (std::size_t i = 0; i + 1 < half; ++i) {
      const Chart::Point floor = middle(area[i], area[i + 1]),
                         ceiling = middle(area[area.size() - 1 - i], area[area.size() - 2 - i]);
      const Chart::Point centre = middle(floor, ceiling);
      const double clearance = length(floor, ceiling) * std::min(length(centre, first), length(centre, last));
      if (clearance > room) room = clearance, best = centre;
    }
  }
  return best;
}

// A region of less than full dimension is drawn as a thick line, or as a dot.
void add_region(Chart& chart, const engine::RegionsResult& result, std::size_t index, double stretch) {
  const regions::Region& region = result.decomposition.regions[index];
  const auto& [outline, heights] = *result.geometry;
  const bool is_thin = static_cast<std::size_t>(region.dimension) < result.parameters.size();
  const Chart::Style stroke{Chart::Style::line, 0, is_thin ? 4 : 1.2}, dot{Chart::Style::dot};
  const std::vector<Chart::Path> borders = paths_of(outline.borders, region.answer, stretch);
  for (const Chart::Path& border : borders) chart.shapes.push_back({border.size() == 1 ? dot : stroke, {border}});

  std::optional<Chart::Point> place = place_for_tag(chart.shapes[index].paths, chart.x, chart.y);
  if (is_thin && !borders.empty()) {
    const Chart::Path& line = borders[0];
    const Chart::Point a = line[(line.size() - 1) / 2], b = line[line.size() / 2];
    place = {(a.x + b.x) / 2, (a.y + b.y) / 2 + (line.size() == 1 ? (chart.y.to - chart.y.from) * 0.035 : 0)};
  }
  if (place && !heights.empty()) place->y = chart.y.to * 0.95;
  if (place) chart.tags.push_back({*place, std::to_string(index + 1)});

  const std::string label = label_of(result, region.answer);
  const bool is_point = region.dimension == 0 && result.parameters.size() > 1;
  chart.legend.push_back(
      {!is_thin   ? chart.shapes[index].style
       : is_point ? dot
                  : stroke,
       fmt::format("{}: {}", index + 1, label.empty() ? fmt::format("scheduler {}", index + 1) : label),
       " (" + place_of(region) + ")"});
}

void add_definitions(Chart& chart, const std::vector<regions::Definition>& definitions) {
  constexpr int most_shown = 6;
  if (std::ranges::count(definitions, false, &regions::Definition::is_of_cells) > most_shown) return;
  for (const regions::Definition& each : definitions) {
    if (each.is_of_cells) continue;
    chart.legend.push_back(
        {{}, "", each.name.str() + " " + (each.approximate ? approximation_of(each, "≈ ") : "= " + each.exact.str())});
  }
}

}  // namespace

Chart chart_of(const engine::RegionsResult& result) {
  const auto& [outline, heights] = *result.geometry;
  const bool is_line = result.parameters.size() == 1;
  Chart chart{subject_of(result), axis_of(result.parameters[0]), {}, !is_line ? 420.0 : heights.empty() ? 56.0 : 280.0};
  if (!is_line) chart.y = axis_of(result.parameters[1]);
  if (!heights.empty()) chart.y = Chart::probability_axis("probability", heights);

  // The areas come first, one shape for each region, so that nothing else is painted over.
  const double stretch = is_line ? chart.y.to : 1;
  const std::vector<regions::Region>& all = result.decomposition.regions;
  for (std::size_t i = 0; i < all.size(); ++i)
    chart.shapes.push_back({{Chart::Style::area, i}, paths_of(outline.areas, all[i].answer, stretch)});
  for (std::size_t i = 0; i < all.size(); ++i) add_region(chart, result, i, stretch);

  chart.shapes.push_back({{Chart::Style::line, 0, 2.4}, heights});
  for (std::size_t i = 0; is_line && i < outline.borders.size(); ++i)
    chart.marks.push_back(outline.borders[i].vertices[0].x);
  add_definitions(chart, result.decomposition.definitions);
  return chart;
}

}  // namespace surely::render
