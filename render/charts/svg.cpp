// A chart as a self-contained SVG. It uses black, greys, dashes and hatching only, so it reads the same in print.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

#include "models/text/encoding.hpp"
#include "render/charts/chart.hpp"

namespace surely::render {
namespace {

// In pixels. The origin is the frame's top left corner.
constexpr double frame_width = 480, left_margin = 76, right_margin = 28, axis_depth = 52, row_height = 19;
constexpr double letter_width = 6.4;
constexpr std::size_t longest_title = 72, longest_legend = 76, most_mark_rows = 3;

// For XML; characters that it forbids become U+FFFD.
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

std::string stroked(const std::string& path, double width, const char* colour = "#000", const char* dashes = "") {
  return fmt::format("<path d=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{}\" stroke-linejoin=\"round\"{}/>\n",
                     path, colour, width, *dashes ? fmt::format(" stroke-dasharray=\"{}\"", dashes) : "");
}

std::string stroked(const std::string& path, const Chart::Style& style) {
  constexpr std::array dashes{"6 3", "1.5 2.5", "8 3 1.5 3", "12 4"};
  if (style.kind == Chart::Style::line) return stroked(path, style.width);
  return stroked(path, 1.1, style.index / dashes.size() % 2 == 0 ? "#444" : "#999",
                 dashes.at(style.index % dashes.size()));
}

std::string circle(Chart::Point centre, const Chart::Style& style) {
  return fmt::format(
      "<circle cx=\"{:.2f}\" cy=\"{:.2f}\" r=\"3.2\" fill=\"{}\" stroke=\"#000\" stroke-width=\"1.2\"/>\n", centre.x,
      centre.y, style.kind == Chart::Style::dot ? "#000" : "#fff");
}

class SvgWriter {
 public:
  explicit SvgWriter(const Chart& chart) : chart_(chart), height_(chart.height) {}

  std::string write() {
    std::string overlay, legend;
    for (const double x : chart_.marks) overlay += mark(x);
    for (const Chart::Shape& shape : chart_.shapes) draw(shape, overlay);
    for (const Chart::Tag& each : chart_.tags) overlay += tag(each);
    for (std::size_t row = 0; row < chart_.legend.size(); ++row) legend += key(row);

    const double top = 36 + 12 * static_cast<double>(mark_ends_.size());
    const double width = left_margin + frame_width + right_margin;
    const double height = top + height_ + axis_depth + row_height * static_cast<double>(chart_.legend.size()) + 8;
    return fmt::format(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" viewBox=\"0 0 {0} {1}\" "
        "font-family=\"Helvetica, Arial, sans-serif\" font-size=\"12\">\n<title>{2}</title>\n"
        "<defs>\n<clipPath id=\"frame\"><rect x=\"-1\" y=\"-1\" width=\"{3}\" height=\"{4}\"/></clipPath>\n{5}</defs>\n"
        "<rect width=\"{0}\" height=\"{1}\" fill=\"#fff\"/>\n<g transform=\"translate({6} {7})\">\n"
        "{8}<g clip-path=\"url(#frame)\">\n{9}</g>\n{10}{11}{12}</g>\n</svg>\n",
        width, height, escaped(chart_.title), frame_width + 2, height_ + 2, patterns_, left_margin, top,
        text_at(frame_width / 2, 20 - top, "middle", shortened(chart_.title, longest_title), " font-size=\"14\""),
        clipped_, frame(), overlay, legend);
  }

 private:
  Chart::Point pixel(Chart::Point point) const {
    constexpr double far = 1e5;
    return {std::clamp(chart_.x.share(point.x) * frame_width, -far, far),
            std::clamp((1 - chart_.y.share(point.y)) * height_, -far, far)};
  }

  std::string path(const Chart::Path& points) const {
    std::string text;
    for (const Chart::Point& point : points)
      text += fmt::format("{}{:.2f} {:.2f}", text.empty() ? 'M' : 'L', pixel(point).x, pixel(point).y);
    return text;
  }

  std::string paint(std::size_t number) {
    constexpr std::array shades{"#d9d9d9", "#fff", "#a6a6a6"};
    constexpr std::array hatchings{"",
                                   "M-1 9L9 -1M-1 1L1 -1M7 9L9 7",
                                   "M3.3 4H4.7M3.3 4.6H4.7",
                                   "M-1 -1L9 9M-1 7L1 9M7 -1L9 1",
                                   "M0 4H8",
                                   "M0 0L8 8M0 8L8 0",
                                   "M4 0V8",
                                   "M0 4H8M4 0V8"};
    const std::size_t index = number % (shades.size() * hatchings.size());
    if (painted_.insert(index).second) {
      patterns_ += fmt::format(
          "<pattern id=\"fill{}\" width=\"8\" height=\"8\" patternUnits=\"userSpaceOnUse\">"
          "<rect x=\"-1\" y=\"-1\" width=\"10\" height=\"10\" fill=\"{}\"/>"
          "<path d=\"M0 0{}\" fill=\"none\" stroke=\"#444\" stroke-width=\"0.7\"/></pattern>\n",
          index, shades.at(index % shades.size()), hatchings.at(index % hatchings.size()));
    }
    return fmt::format("url(#fill{})", index);
  }

  // The areas of a shape are one path, so that no seam shows between them.
  void draw(const Chart::Shape& shape, std::string& overlay) {
    std::string outline;
    for (const Chart::Path& points : shape.paths) {
      if (shape.style.kind == Chart::Style::area) {
        outline += path(points) + "Z";
      } else if (shape.style.kind < Chart::Style::dot) {
        clipped_ += stroked(path(points), shape.style);
      } else {
        for (const Chart::Point& point : points) overlay += circle(pixel(point), shape.style);
      }
    }
    if (!outline.empty()) clipped_ += fmt::format("<path d=\"{}\" fill=\"{}\"/>\n", outline, paint(shape.style.index));
  }

  // On a white plate, within the frame.
  std::string tag(const Chart::Tag& tag) const {
    const double width = static_cast<double>(tag.text.size()) * letter_width + 9;
    const Chart::Point at{std::clamp(pixel(tag.centre).x, width / 2 + 2, frame_width - width / 2 - 2),
                          std::clamp(pixel(tag.centre).y, 10.0, height_ - 10)};
    return fmt::format(
               "<rect x=\"{:.1f}\" y=\"{:.1f}\" width=\"{:.1f}\" height=\"16\" rx=\"3\" fill=\"#fff\" stroke=\"#000\" "
               "stroke-width=\"0.6\"/>\n",
               at.x - width / 2, at.y - 8, width) +
           text_at(at.x, at.y + 4, "middle", tag.text);
  }

  // Its label takes the lowest row above the frame that has room, and is left out if none has.
  std::string mark(double x) {
    const std::string text = fmt::format("{:.6g}", x);
    const double centre = pixel({x, 0}).x, reach = static_cast<double>(text.size()) * letter_width / 2;
    std::string line = stroked(fmt::format("M{:.2f} {}V-3", centre, height_), 0.7, "#555", "1 2");

    auto row = std::ranges::find_if(mark_ends_, [&](double end) { return end < centre - reach; });
    if (row == mark_ends_.end() && mark_ends_.size() < most_mark_rows) row = mark_ends_.insert(row, 0);
    if (row == mark_ends_.end()) return line;
    *row = centre + reach;
    return line + text_at(centre, -6 - 12 * static_cast<double>(row - mark_ends_.begin()), "middle", text,
                          " font-size=\"10.5\"");
  }

  std::string key(std::size_t row) {
    const auto& [style, text, formula] = chart_.legend[row];
    std::string sample;
    if (style.kind == Chart::Style::area) {
      sample =
          fmt::format("<rect y=\"-7\" width=\"34\" height=\"14\" fill=\"{}\" stroke=\"#000\" stroke-width=\"0.6\"/>\n",
                      paint(style.index));
    } else if (style.kind != Chart::Style::none) {
      sample = style.kind < Chart::Style::dot ? stroked("M0 0H34", style) : circle({17, 0}, style);
    }
    return fmt::format("<g transform=\"translate(0 {:.1f})\">\n{}{}</g>\n",
                       height_ + axis_depth + row_height * (static_cast<double>(row) + 0.5), sample,
                       text_at(42, 4, "start", shortened(text + formula, longest_legend)));
  }

  std::string frame() const {
    const auto typeset = [](const std::string& label) { return label[0] == '-' ? "−" + label.substr(1) : label; };
    std::string lines = fmt::format("M0 0H{}V{}H0Z", frame_width, height_), labels;
    for (const auto& [value, label] : chart_.x.ticks()) {
      lines += fmt::format("M{:.2f} {}v4", pixel({value, 0}).x, height_);
      labels += text_at(pixel({value, 0}).x, height_ + 18, "middle", typeset(label));
    }
    for (const auto& [value, label] : chart_.y.ticks()) {
      lines += fmt::format("M0 {:.2f}h-4", pixel({0, value}).y);
      labels += text_at(-7, pixel({0, value}).y + 4, "end", typeset(label));
    }

    labels +=
        text_at(frame_width / 2, height_ + 38, "middle", shortened(chart_.x.label, longest_title), " font-size=\"13\"");
    labels += text_at(-height_ / 2, 18 - left_margin, "middle", shortened(chart_.y.label, 48),
                      " font-size=\"13\" transform=\"rotate(-90)\"");
    return stroked(lines, 0.9) + labels;
  }

  const Chart& chart_;
  double height_;
  std::string patterns_, clipped_;
  std::set<std::size_t> painted_;
  std::vector<double> mark_ends_;  // where the last label of each row above the frame stops
};

}  // namespace

std::string svg_of(const Chart& chart) { return SvgWriter(chart).write(); }

}  // namespace surely::render
