#include "cli/commands/plot/curve_plot.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/commands/plot/figure.hpp"

namespace surely::plot {
namespace {

using delays::Segment;

double position(const ExpRoot& time) { return time.ball(60).approximate(); }

double natural_end(const std::vector<Segment>& curve) {
  const double start = position(curve.front().from), last = position(curve.back().from);
  const double limit = curve.back().approximate(last + 1e12);
  const double rise = limit - curve.front().approximate(start);
  double span = last > start ? (last - start) * (curve.size() == 2 ? 2 : 1.25) : 1;
  while (span < 1e11 && limit - curve.back().approximate(start + span) > 0.05 * rise + 1e-9 * limit) span *= 1.2;
  return start + std::max(span, start * 1e-6);
}

std::string name_of(const Segment& segment, std::size_t index) {
  const auto* word = std::get_if<delays::Word>(&segment.scheduler);
  return word && !word->empty() ? fmt::format("word {}", *word) : fmt::format("scheduler {}", index + 1);
}

}  // namespace

std::string curve_svg(const std::vector<Segment>& curve, const std::string& title, const std::string& optimum,
                      std::optional<double> end) {
  constexpr int steps = 240;
  constexpr std::size_t most_continued = 4;
  const double start = position(curve.front().from);
  Axis time{"total time t", start, std::max(end.value_or(0), start * (1 + 1e-6) + 1e-9)};
  if (!end) time.to = Axis{"", start, natural_end(curve)}.rounded().to;
  std::vector<Point> best, switches;
  std::size_t shown = 0;
  for (; shown < curve.size() && position(curve[shown].from) < time.to; ++shown) {
    const Segment& segment = curve[shown];
    const double from = position(segment.from), to = segment.to ? std::min(time.to, position(*segment.to)) : time.to;
    const auto points = segment.trace<Point>(from, to, 8 + static_cast<int>(steps * (to - from) / (time.to - start)));
    best.insert(best.end(), points.begin(), points.end());
    if (shown > 0) switches.push_back(points.front());
  }
  const double top = std::ranges::max(best, {}, &Point::y).y;
  Axis probability = Axis{"probability of ending in time", 0, top > 1e-90 ? std::min(1.0, top * 1.1) : 1}.rounded();

  Figure figure(title, time, std::move(probability));
  const Stroke bold{2.2};
  figure.legend(bold, optimum);
  for (std::size_t i = 0; shown > 1 && shown <= most_continued && i < shown; ++i) {
    figure.line(curve[i].trace<Point>(start, time.to, steps), Stroke::numbered(i));
    const std::string until = curve[i].to ? fmt::format("to {:.6g}", position(*curve[i].to)) : "on";
    figure.legend(Stroke::numbered(i),
                  fmt::format("{}, optimal from {:.6g} {}", name_of(curve[i], i), position(curve[i].from), until));
  }
  figure.line(best, bold);
  for (const Point& point : switches) figure.mark_on_top(point.x, fmt::format("{:.6g}", point.x));
  for (const Point& point : switches) figure.dot(point, false);
  if (!switches.empty()) figure.legend_dot(false, "the optimal scheduler changes");
  return figure.svg();
}

}  // namespace surely::plot
