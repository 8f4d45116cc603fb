#include "cli/commands/plot/regions_plot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/commands/plot/figure.hpp"
#include "cli/commands/regions/report.hpp"

namespace surely::plot {
namespace {

using regions::Answer;
using regions::Outline;
using Polygon = std::vector<Point>;

Axis axis_of(const ParameterRange& range) {
  const Axis axis{range.name, range.lower.approximate(), range.upper.approximate()};
  const double size = std::max(std::abs(axis.from), std::abs(axis.to));
  if (!(axis.to - axis.from > 1e-9 * size && size < 1e100 && size > 1e-100))
    throw InputError(
        fmt::format("the range {} of '{}' is too narrow or too wide to plot", range.interval(), range.name));
  return axis;
}

std::vector<Polygon> shapes_of(const std::vector<Outline::Shape>& shapes, Answer answer, double stretch) {
  std::vector<Polygon> result;
  for (const Outline::Shape& shape : shapes) {
    if (shape.answer != answer) continue;
    Polygon& polygon = result.emplace_back();
    for (const auto& [x, y] : shape.vertices) polygon.push_back({x, y * stretch});
  }
  return result;
}

// The middle of the tallest stretch of the widest area. Its first half is its floor, and its second its ceiling.
std::optional<Point> place_for_tag(const std::vector<Polygon>& areas, const Axis& x, const Axis& y) {
  std::optional<Point> best;
  double room = 0;
  for (const Polygon& area : areas) {
    const std::size_t half = area.size() / 2;
    const auto length = [&](Point a, Point b) {
      return std::hypot((a.x - b.x) / (x.to - x.from), (a.y - b.y) / (y.to - y.from));
    };
    const auto middle = [](Point a, Point b) { return Point{(a.x + b.x) / 2, (a.y + b.y) / 2}; };
    const Point first = middle(area.front(), area.back()), last = middle(area[half - 1], area[half]);
    for (std::size_t i = 0; i + 1 < half; ++i) {
      const Point floor = middle(area[i], area[i + 1]),
                  ceiling = middle(area[area.size() - 1 - i], area[area.size() - 2 - i]);
      const Point centre = middle(floor, ceiling);
      const double clearance = length(floor, ceiling) * std::min(length(centre, first), length(centre, last));
      if (clearance > room) room = clearance, best = centre;
    }
  }
  return best;
}

// The probability across each area of one parameter.
std::vector<Polygon> heights(const regions::Inquiry& inquiry, const Outline& outline, const Axis& x) {
  std::vector<Polygon> curves;
  for (const auto& [answer, vertices] : outline.areas) {
    const double from = vertices[0].x, span = vertices[1].x - from;
    if (!inquiry.height || answer == regions::answer::invalid || answer == regions::answer::undecided ||
        span < 1e-4 * (x.to - x.from))
      continue;
    const int steps = 2 + static_cast<int>(80 * span / (x.to - x.from));
    Polygon& curve = curves.emplace_back();
    for (int i = 0; i <= steps; ++i) {
      const double place = from + span * (0.001 + 0.998 * i / steps);
      const auto near = [&](double shift) { return Dyadic::from(place + shift * span).rational().value(); };
      const Rational point = simplest_between(near(-1e-4), near(1e-4));
      curve.push_back({point.approximate(), inquiry.height(answer, {point})});
    }
  }
  return curves;
}

std::string legend_of(const regions::Inquiry& inquiry, const regions::Region& region, std::size_t number) {
  const std::string label = caption_of(inquiry, region.answer).label;
  const std::string place = region.condition == "true" ? "everywhere" : region.condition;
  return fmt::format("{}: {} ({})", number, label.empty() ? fmt::format("scheduler {}", number) : label, place);
}

}  // namespace

std::string regions_svg(const regions::Inquiry& inquiry, const regions::Decomposition& decomposition) {
  const auto& parameters = inquiry.problem.parameters;
  const bool is_line = parameters.size() == 1;
  const Axis x = axis_of(parameters[0]);
  Axis y = is_line ? Axis{} : axis_of(parameters[1]);
  const Outline outline = decomposition.outline();
  const std::vector<Polygon> curves = is_line ? heights(inquiry, outline, x) : std::vector<Polygon>{};
  if (!curves.empty()) {
    double top = 0;
    for (const Polygon& curve : curves) top = std::max(top, std::ranges::max(curve, {}, &Point::y).y);
    y = Axis{"probability", 0, top > 1e-90 ? std::min(1.0, 1.1 * top) : 1}.rounded();
  }
  const double stretch = is_line ? y.to : 1;
  Figure figure(inquiry.subject, x, y, !is_line ? 420 : curves.empty() ? 56 : 280);

  const auto& all = decomposition.regions;
  for (std::size_t i = 0; i < all.size(); ++i) figure.areas(shapes_of(outline.areas, all[i].answer, stretch), {i});
  for (std::size_t i = 0; i < all.size(); ++i) {
    const std::vector<Polygon> areas = shapes_of(outline.areas, all[i].answer, stretch);
    const std::vector<Polygon> borders = shapes_of(outline.borders, all[i].answer, stretch);
    const bool is_thin = static_cast<std::size_t>(all[i].dimension) < parameters.size();
    const Stroke stroke{is_thin ? 4 : 1.2};
    for (const Polygon& border : borders) {
      if (border.size() > 1) figure.line(border, stroke);
      if (border.size() == 1) figure.dot(border[0], true);
    }
    std::optional<Point> place = place_for_tag(areas, x, y);
    if (is_thin && !borders.empty()) {
      const Polygon& line = borders[0];
      const Point a = line[(line.size() - 1) / 2], b = line[line.size() / 2];
      place = {(a.x + b.x) / 2, (a.y + b.y) / 2 + (line.size() == 1 ? (y.to - y.from) * 0.035 : 0)};
    }
    if (place && !curves.empty()) place->y = y.to * 0.95;
    if (place) figure.tag(*place, std::to_string(i + 1));
    const std::string text = legend_of(inquiry, all[i], i + 1);
    !is_thin                            ? figure.legend(Fill{i}, text)
    : all[i].dimension == 0 && !is_line ? figure.legend_dot(true, text)
                                        : figure.legend(stroke, text);
  }
  for (const Polygon& curve : curves) figure.line(curve, {2.4});
  for (std::size_t i = 0; is_line && i < outline.borders.size(); ++i) {
    const double place = outline.borders[i].vertices[0].x;
    figure.mark_on_top(place, fmt::format("{:.6g}", place));
  }
  constexpr int most_definitions = 6;
  const bool are_few =
      std::ranges::count(decomposition.definitions, false, &regions::Definition::is_of_cells) <= most_definitions;
  for (const auto& [name, exact, approximate, is_of_cells] : decomposition.definitions) {
    if (!are_few || is_of_cells) continue;
    figure.legend_note(approximate.empty() ? name + " = " + exact
                                           : name + (approximate.starts_with("in ") ? " " : " ≈ ") + approximate);
  }
  return figure.svg();
}

}  // namespace surely::plot
