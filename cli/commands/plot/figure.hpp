// A figure as a self-contained SVG: a frame with ticks and labels, a title, a legend, and what is drawn in the frame.
// It uses black, greys, dashes and hatching only, so it reads the same in print. All text is escaped.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace surely::plot {

struct Point {
  double x, y;
};

struct Axis {
  std::string label;  // an axis without one has no ticks
  double from = 0, to = 1;

  Axis rounded() const;  // widened to the nearest ticks
};

struct Stroke {
  double width = 1.2;
  std::string colour = "#000";
  std::string dashes = {};

  static Stroke numbered(std::size_t index);  // thin dashed lines that can be told apart
};

// One of the shades and hatchings that can be told apart; they repeat after `count`.
struct Fill {
  static constexpr std::size_t count = 24;
  std::size_t index = 0;
};

std::string escaped(std::string_view text);  // for XML; characters that it forbids become U+FFFD

class Figure {
 public:
  Figure(std::string title, Axis x, Axis y, double frame_height = 300);

  // Positions are in the units of the axes. Lines and areas are clipped to the frame.
  void line(const std::vector<Point>& points, const Stroke& stroke);
  void areas(const std::vector<std::vector<Point>>& polygons, Fill fill);
  void dot(Point centre, bool is_filled);
  void tag(Point centre, std::string_view text);      // on a white plate
  void mark_on_top(double x, std::string_view text);  // a dotted vertical line; marks must come in ascending order

  void legend(const Stroke& stroke, std::string_view text);
  void legend(Fill fill, std::string_view text);
  void legend_dot(bool is_filled, std::string_view text);
  void legend_note(std::string_view text) { legend_row("", text); }

  std::string svg() const;

 private:
  Point pixel(Point point) const;
  std::string path(const std::vector<Point>& points) const;
  std::string paint(Fill fill);
  std::string frame() const;
  void legend_row(const std::string& sample, std::string_view text);

  std::string title_;
  Axis x_, y_;
  double height_;
  std::string patterns_, clipped_, overlay_, legend_;
  std::vector<bool> has_pattern_ = std::vector<bool>(Fill::count);
  std::size_t legend_rows_ = 0;
  std::vector<double> mark_ends_;  // where the last label of each row above the frame stops
};

}  // namespace surely::plot
