#include "render/charts/chart.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "render/render.hpp"

namespace surely::render {
namespace {

double tick_step(const Chart::Axis& axis) {
  const double rough = (axis.to - axis.from) / 7;
  const double power = std::pow(10, std::floor(std::log10(rough)));
  for (const double multiple : {1, 2, 5}) {
    if (multiple * power >= rough) return multiple * power;
  }
  return 10 * power;
}

}  // namespace

std::vector<std::pair<double, std::string>> Chart::Axis::ticks() const {
  constexpr double slack = 1e-9;
  std::vector<std::pair<double, std::string>> result;
  if (label.empty()) return result;
  const double step = tick_step(*this), first = std::ceil(from / step - slack);
  const int places = std::max(0, static_cast<int>(-std::floor(std::log10(step) + slack)));
  for (int i = 0; i < 10 && first + i <= to / step + slack; ++i) {
    const double value = (first + i) * step, size = std::abs(value);
    const std::string digits =
        places > 5 || step > 1e6 ? fmt::format("{:.10g}", size) : fmt::format("{:.{}f}", size, places);
    result.emplace_back(value, (value < 0 ? "-" : "") + digits);
  }
  return result;
}

Chart::Axis Chart::Axis::rounded() const {
  const double step = tick_step(*this);
  return {label, std::floor(from / step + 1e-9) * step, std::ceil(to / step - 1e-9) * step};
}

Chart::Axis Chart::probability_axis(std::string label, const std::vector<Path>& curves) {
  double top = 0;
  for (const Path& curve : curves) top = std::max(top, std::ranges::max(curve, {}, &Point::y).y);
  return Axis{std::move(label), 0, top > 1e-90 ? std::min(1.0, 1.1 * top) : 1}.rounded();
}

std::optional<std::string> svg_of(const engine::Answer& answer, std::optional<double> until) {
  const auto* curve = std::get_if<engine::CurveResult>(&answer.result);
  if (curve && curve->is_whole()) return svg_of(chart_of(*curve, until));
  const auto* regions = std::get_if<engine::RegionsResult>(&answer.result);
  if (regions && regions->geometry) return svg_of(chart_of(*regions));
  const auto* termination = std::get_if<engine::TerminationResult>(&answer.result);
  if (termination && termination->outline) return svg_of(chart_of(*termination->outline, answer.findings));
  return {};
}

}  // namespace surely::render
