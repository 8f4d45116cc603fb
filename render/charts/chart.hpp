// A picture of an answer, drawn as SVG or as TikZ. It is approximate, and proves nothing.
#pragma once

#include "engine/answer.hpp"

namespace surely::render {

struct Chart {
  using Point = regions::Outline::Vertex;
  using Path = std::vector<Point>;

  struct Axis {
    std::string label;  // an axis without one has no ticks
    double from = 0, to = 1;

    Axis rounded() const;  // widened to the nearest ticks
    std::vector<std::pair<double, std::string>> ticks() const;
    double share(double value) const { return (value - from) / (to - from); }
  };
  struct Style {
    enum Kind { none, area, line, dashed, dot, ring } kind = none;
    std::size_t index = 0;  // areas and dashed lines with different ones can be told apart
    double width = 1.2;
  };
  struct Shape {
    Style style;
    std::vector<Path> paths;  // areas and lines are clipped to the frame
  };
  struct Tag {
    Point centre;
    std::string text;
  };
  struct Key {
    Style style;
    std::string text;
    std::string formula = {};  // for where no theorem beside the chart states it
  };

  std::string title;
  Axis x, y;
  double height = 300;  // of a frame that is 480 wide
  std::vector<Shape> shapes = {};
  std::vector<Tag> tags = {};
  std::vector<double> marks = {};  // ascending values of x, each with a dotted line and a label
  std::vector<Key> legend = {};

  static Axis probability_axis(std::string label, const std::vector<Path>& curves);
};

// Without an end, it shows every switch and most of the curve's rise. The curve must be whole.
Chart chart_of(const engine::CurveResult& curve, std::optional<double> end);

// The regions must have their geometry. A range that is too narrow or too wide for doubles is an InputError.
Chart chart_of(const engine::RegionsResult& result);

// The distribution of the time, with what the findings say about it.
Chart chart_of(const engine::TerminationResult::Outline& outline, const engine::Findings& findings);

std::string svg_of(const Chart& chart);

}  // namespace surely::render
