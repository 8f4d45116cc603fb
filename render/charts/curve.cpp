// The optimal probability against the total time, with its switches.
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "render/charts/chart.hpp"
#include "render/words.hpp"

namespace surely::render {
namespace {

using Segment = engine::CurveResult::Segment;

double position(const Number& time) { return enclosure_of(time) ? enclosure_of(time)->upper.approximate() : HUGE_VAL; }

Chart::Path trace(const Segment& segment, double from, double to, int steps) {
  Chart::Path points;
  for (int i = 0; i <= steps; ++i) {
    const double time = from + (to - from) * i / steps;
    points.push_back({time, segment.approximate(time)});
  }
  return points;
}

// Past the last switch, and far enough to leave a twentieth of the rise.
double natural_end(const std::vector<Segment>& curve) {
  const double start = position(curve.front().from), last = position(curve.back().from);
  const double limit = curve.back().approximate(last + 1e12);
  const double rise = limit - curve.front().approximate(start);
  double span = last > start ? (last - start) * (curve.size() == 2 ? 2 : 1.25) : 1;
  while (span < 1e11 && limit - curve.back().approximate(start + span) > 0.05 * rise + 1e-9 * limit) span *= 1.2;
  return start + std::max(span, start * 1e-6);
}

std::string key_of(const Segment& segment, std::size_t index) {
  const auto* word = std::get_if<delays::Word>(&segment.scheduler);
  return fmt::format(
      "{}, optimal from {:.6g} {}", word && !word->empty() ? "word " + *word : fmt::format("scheduler {}", index + 1),
      position(segment.from), enclosure_of(segment.to) ? fmt::format("to {:.6g}", position(segment.to)) : "on");
}

}  // namespace

Chart chart_of(const engine::CurveResult& curve, std::optional<double> end) {
  constexpr int steps = 240;
  constexpr std::size_t most_continued = 4;
  const auto& [running_bound, adversary, at] = curve.asked;
  const std::vector<Segment>& segments = curve.segments;
  const double start = position(segments.front().from);
  if (end.value_or(start) > 1e15) throw InputError("a plot cannot show times beyond 1e15");
  Chart::Axis time{"total time t", start, std::max(end.value_or(0), start * (1 + 1e-6) + 1e-9)};
  if (!end) time.to = Chart::Axis{"", start, natural_end(segments)}.rounded().to;

  Chart::Path best, switches;
  std::size_t shown = 0;
  for (; shown < segments.size() && position(segments[shown].from) < time.to; ++shown) {
    const double from = position(segments[shown].from), to = std::min(time.to, position(segments[shown].to));
    const Chart::Path points =
        trace(segments[shown], from, to, 8 + static_cast<int>(steps * (to - from) / (time.to - start)));
    best.insert(best.end(), points.begin(), points.end());
    if (shown > 0) switches.push_back(points.front());
  }

  const std::string file = std::filesystem::path(curve.runs.program->source->name()).filename().string();
  Chart chart{fmt::format("{}, running time at most {}", file, running_bound.str()), time,
              Chart::probability_axis("probability of ending in time", {best})};
  const Chart::Style bold{Chart::Style::line, 0, 2.2}, ring{Chart::Style::ring};
  chart.legend.push_back({bold, fmt::format("the {} probability over schedulers of the class {}", extreme_of(adversary),
                                            class_of(adversary))});

  // A few closed forms are continued beyond their segments, to show where they cross.
  for (std::size_t i = 0; shown > 1 && shown <= most_continued && i < shown; ++i) {
    chart.shapes.push_back({{Chart::Style::dashed, i}, {trace(segments[i], start, time.to, steps)}});
    chart.legend.push_back({chart.shapes.back().style, key_of(segments[i], i)});
  }
  chart.shapes.insert(chart.shapes.end(), {{bold, {best}}, {ring, {switches}}});
  for (const Chart::Point& point : switches) chart.marks.push_back(point.x);
  if (!switches.empty()) chart.legend.push_back({ring, "the optimal scheduler changes"});
  return chart;
}

}  // namespace surely::render
