#include "cli/commands/plot/figure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "models/text/encoding.hpp"

namespace surely::plot {
namespace {

// In pixels. The origin is the frame's top left corner.
constexpr double frame_width = 480, left_margin = 76, right_margin = 28, axis_depth = 52, row_height = 19;
constexpr double letter_width = 6.4;
constexpr std::size_t longest_title = 72, longest_legend = 76, most_mark_rows = 3;

double tick_step(const Axis& axis) {
  const double rough = (axis.to - axis.from) / 7;
  const double power = std::pow(10, std::floor(std::log10(rough)));
  for (const double multiple : {1, 2, 5}) {
    if (multiple * power >= rough) return multiple * power;
  }
  return 10 * power;
}

std::vector<std::pair<double, std::string>> ticks(const Axis& axis) {
  constexpr double slack = 1e-9;
  std::vector<std::pair<double, std::string>> result;
  if (axis.label.empty()) return result;
  const double step = tick_step(axis), first = std::ceil(axis.from / step - slack);
  const int places = std::max(0, static_cast<int>(-std::floor(std::log10(step) + slack)));
  for (int i = 0; i < 10 && first + i <= axis.to / step + slack; ++i) {
    const double value = (first + i) * step, size = std::abs(value);
    const std::string digits =
        places > 5 || step > 1e6 ? fmt::format("{:.10g}", size) : fmt::format("{:.{}f}", size, places);
    result.emplace_back(value, (value < 0 ? "−" : "") + digits);
  }
  return result;
}

std::string shortened(std::string_view text, std::size_t most) {
  std::size_t bytes = 0;
  for (std::size_t count = 0; bytes < text.size(); ++count) {
    if (count == most) return std::string(text.substr(0, bytes)) + "…";
    bytes += std::max<std::size_t>(1, character_length(text.substr(bytes)));
  }
  return std::string(text);
}

std::string text_at(double x, double y, std::string_view anchor, std::string_view text, std::string_view more = "") {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\"{}>{}</text>\n", x, y, anchor, more,
                     escaped(text));
}

std::string stroked(const std::string& path, const Stroke& stroke) {
  const std::string dashes = stroke.dashes.empty() ? "" : fmt::format(" stroke-dasharray=\"{}\"", stroke.dashes);
  return fmt::format("<path d=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{}\" stroke-linejoin=\"round\"{}/>\n",
                     path, stroke.colour, stroke.width, dashes);
}

std::string circle(Point centre, bool is_filled) {
  return fmt::format(
      "<circle cx=\"{:.2f}\" cy=\"{:.2f}\" r=\"3.2\" fill=\"{}\" stroke=\"#000\" stroke-width=\"1.2\"/>\n", centre.x,
      centre.y, is_filled ? "#000" : "#fff");
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    const std::string_view character = text.substr(0, std::max<std::size_t>(1, length));
    text.remove_prefix(character.size());
    const char first = character[0];
    if (length == 0 || (first >= 0 && first < ' ') || character == "\xEF\xBF\xBE" || character == "\xEF\xBF\xBF") {
      result += "\xEF\xBF\xBD";
    } else {
      result += first == '<'   ? "&lt;"
                : first == '>' ? "&gt;"
                : first == '&' ? "&amp;"
                : first == '"' ? "&quot;"
                               : character;
    }
  }
  return result;
}

Axis Axis::rounded() const {
  const double step = tick_step(*this);
  return {label, std::floor(from / step + 1e-9) * step, std::ceil(to / step - 1e-9) * step};
}

Stroke Stroke::numbered(std::size_t index) {
  constexpr std::array dashes{"6 3", "1.5 2.5", "8 3 1.5 3", "12 4"};
  return {1.1, index / dashes.size() % 2 == 0 ? "#444" : "#999", dashes.at(index % dashes.size())};
}

Figure::Figure(std::string title, Axis x, Axis y, double frame_height)
    : title_(std::move(title)), x_(std::move(x)), y_(std::move(y)), height_(frame_height) {}

Point Figure::pixel(Point point) const {
  constexpr double far = 1e5;
  return {std::clamp((point.x - x_.from) / (x_.to - x_.from) * frame_width, -far, far),
          std::clamp((y_.to - point.y) / (y_.to - y_.from) * height_, -far, far)};
}

std::string Figure::path(const std::vector<Point>& points) const {
  std::string text;
  for (const Point& point : points)
    text += fmt::format("{}{:.2f} {:.2f}", text.empty() ? 'M' : 'L', pixel(point).x, pixel(point).y);
  return text;
}

std::string Figure::paint(Fill fill) {
  constexpr std::array shades{"#d9d9d9", "#fff", "#a6a6a6"};
  constexpr std::array hatchings{"",
                                 "M-1 9L9 -1M-1 1L1 -1M7 9L9 7",
                                 "M3.3 4H4.7M3.3 4.6H4.7",
                                 "M-1 -1L9 9M-1 7L1 9M7 -1L9 1",
                                 "M0 4H8",
                                 "M0 0L8 8M0 8L8 0",
                                 "M4 0V8",
                                 "M0 4H8M4 0V8"};
  static_assert(shades.size() * hatchings.size() == Fill::count);
  const std::size_t index = fill.index % Fill::count;
  if (!has_pattern_[index]) {
    has_pattern_[index] = true;
    patterns_ += fmt::format(
        "<pattern id=\"fill{}\" width=\"8\" height=\"8\" patternUnits=\"userSpaceOnUse\">"
        "<rect x=\"-1\" y=\"-1\" width=\"10\" height=\"10\" fill=\"{}\"/>"
        "<path d=\"M0 0{}\" fill=\"none\" stroke=\"#444\" stroke-width=\"0.7\"/></pattern>\n",
        index, shades.at(index % shades.size()), hatchings.at(index % hatchings.size()));
  }
  return fmt::format("url(#fill{})", index);
}

void Figure::line(const std::vector<Point>& points, const Stroke& stroke) { clipped_ += stroked(path(points), stroke); }

void Figure::areas(const std::vector<std::vector<Point>>& polygons, Fill fill) {
  std::string outline;
  for (const auto& polygon : polygons) outline += path(polygon) + "Z";
  if (!outline.empty()) clipped_ += fmt::format("<path d=\"{}\" fill=\"{}\"/>\n", outline, paint(fill));
}

void Figure::dot(Point centre, bool is_filled) { overlay_ += circle(pixel(centre), is_filled); }

void Figure::tag(Point centre, std::string_view text) {
  const double width = static_cast<double>(text.size()) * letter_width + 9;
  const Point at{std::clamp(pixel(centre).x, width / 2 + 2, frame_width - width / 2 - 2),
                 std::clamp(pixel(centre).y, 10.0, height_ - 10)};
  overlay_ += fmt::format(
      "<rect x=\"{:.1f}\" y=\"{:.1f}\" width=\"{:.1f}\" height=\"16\" rx=\"3\" fill=\"#fff\" stroke=\"#000\" "
      "stroke-width=\"0.6\"/>\n",
      at.x - width / 2, at.y - 8, width);
  overlay_ += text_at(at.x, at.y + 4, "middle", text);
}

void Figure::mark_on_top(double x, std::string_view text) {
  const double centre = pixel({x, 0}).x, reach = static_cast<double>(text.size()) * letter_width / 2;
  auto row = std::ranges::find_if(mark_ends_, [&](double end) { return end < centre - reach; });
  if (row == mark_ends_.end() && mark_ends_.size() < most_mark_rows) row = mark_ends_.insert(row, 0);
  overlay_ += stroked(fmt::format("M{:.2f} {}V-3", centre, height_), {0.7, "#555", "1 2"});
  if (row == mark_ends_.end()) return;
  *row = centre + reach;
  overlay_ +=
      text_at(centre, -6 - 12 * static_cast<double>(row - mark_ends_.begin()), "middle", text, " font-size=\"10.5\"");
}

void Figure::legend_row(const std::string& sample, std::string_view text) {
  const double y = height_ + axis_depth + row_height * (static_cast<double>(legend_rows_++) + 0.5);
  legend_ += fmt::format("<g transform=\"translate(0 {:.1f})\">\n{}{}</g>\n", y, sample,
                         text_at(42, 4, "start", shortened(text, longest_legend)));
}

void Figure::legend(const Stroke& stroke, std::string_view text) { legend_row(stroked("M0 0H34", stroke), text); }

void Figure::legend(Fill fill, std::string_view text) {
  legend_row(
      fmt::format("<rect y=\"-7\" width=\"34\" height=\"14\" fill=\"{}\" stroke=\"#000\" stroke-width=\"0.6\"/>\n",
                  paint(fill)),
      text);
}

void Figure::legend_dot(bool is_filled, std::string_view text) { legend_row(circle({17, 0}, is_filled), text); }

std::string Figure::frame() const {
  std::string lines = fmt::format("M0 0H{}V{}H0Z", frame_width, height_), labels;
  for (const auto& [value, label] : ticks(x_)) {
    lines += fmt::format("M{:.2f} {}v4", pixel({value, 0}).x, height_);
    labels += text_at(pixel({value, 0}).x, height_ + 18, "middle", label);
  }
  for (const auto& [value, label] : ticks(y_)) {
    lines += fmt::format("M0 {:.2f}h-4", pixel({0, value}).y);
    labels += text_at(-7, pixel({0, value}).y + 4, "end", label);
  }
  labels += text_at(frame_width / 2, height_ + 38, "middle", shortened(x_.label, longest_title), " font-size=\"13\"");
  labels += text_at(-height_ / 2, 18 - left_margin, "middle", shortened(y_.label, 48),
                    " font-size=\"13\" transform=\"rotate(-90)\"");
  return stroked(lines, {0.9}) + labels;
}

std::string Figure::svg() const {
  const double top = 36 + 12 * static_cast<double>(mark_ends_.size());
  const double width = left_margin + frame_width + right_margin;
  const double height = top + height_ + axis_depth + row_height * static_cast<double>(legend_rows_) + 8;
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" viewBox=\"0 0 {0} {1}\" "
      "font-family=\"Helvetica, Arial, sans-serif\" font-size=\"12\">\n<title>{2}</title>\n"
      "<defs>\n<clipPath id=\"frame\"><rect x=\"-1\" y=\"-1\" width=\"{3}\" height=\"{4}\"/></clipPath>\n{5}</defs>\n"
      "<rect width=\"{0}\" height=\"{1}\" fill=\"#fff\"/>\n<g transform=\"translate({6} {7})\">\n"
      "{8}<g clip-path=\"url(#frame)\">\n{9}</g>\n{10}{11}{12}</g>\n</svg>\n",
      width, height, escaped(title_), frame_width + 2, height_ + 2, patterns_, left_margin, top,
      text_at(frame_width / 2, 20 - top, "middle", shortened(title_, longest_title), " font-size=\"14\""), clipped_,
      frame(), overlay_, legend_);
}

}  // namespace surely::plot
