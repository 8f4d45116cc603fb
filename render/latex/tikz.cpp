// A chart as a TikZ picture. TeX's own arithmetic is narrow, so the coordinates are scaled here, to centimetres.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "render/latex/parts.hpp"

namespace surely::render::tex {
namespace {

std::string drawn(const Chart::Style& style, const Texts& places) {
  constexpr std::array colours{"blue", "orange", "teal", "red", "violet", "olive", "cyan", "brown"};
  const char* colour = colours.at(style.index % colours.size());
  const std::string path = joined(places, " --\n  ");
  if (style.kind == Chart::Style::area) return fmt::format("\\filldraw[{}!25] {} -- cycle;\n", colour, path);
  if (style.kind == Chart::Style::dashed) return fmt::format("\\draw[{}, dashed] {};\n", colour, path);
  if (style.kind == Chart::Style::line) return fmt::format("\\draw[line width={:.2f}pt] {};\n", style.width / 2, path);
  return fmt::format("\\filldraw[fill={}] {} circle (1.6pt);\n", style.kind == Chart::Style::dot ? "black" : "white",
                     joined(places, " circle (1.6pt) "));
}

std::string coordinate(double x, double y) { return fmt::format("({:.3f},{:.3f})", x, y); }

std::string legend_of(const Chart& chart) {
  constexpr int most_keys = 8;
  std::string result;
  for (int row = 0; const Chart::Key& key : chart.legend) {
    if (key.text.empty() || row == most_keys) continue;
    const double y = -1.4 - 0.4 * row++;
    Texts sample{coordinate(0, y), coordinate(0.6, y)};
    if (key.style.kind >= Chart::Style::dot) sample = {coordinate(0.3, y)};
    if (key.style.kind == Chart::Style::area)
      sample = {coordinate(0, y - 0.12), coordinate(0.6, y - 0.12), coordinate(0.6, y + 0.12), coordinate(0, y + 0.12)};
    result += drawn(key.style, sample) +
              fmt::format("\\node[right] at {} {{{}}};\n", coordinate(0.7, y), text(key.text.substr(0, 76)));
  }
  return result;
}

}  // namespace

std::string tikz_of(const Chart& chart) {
  const double width = 9, height = width * chart.height / 480;
  const auto place = [&](double x, double y) {
    return coordinate(std::clamp(chart.x.share(x), -1.0, 2.0) * width,
                      std::clamp(chart.y.share(y), -1.0, 2.0) * height);
  };

  std::string result = fmt::format(
      "\\begin{{center}}\\begin{{tikzpicture}}[font=\\footnotesize]\n\\begin{{scope}}\\clip (-0.06,-0.06) rectangle "
      "{};\n",
      coordinate(width + 0.06, height + 0.06));
  for (const auto& [style, paths] : chart.shapes) {
    for (const Chart::Path& path : paths) {
      Texts places;
      for (const auto& [x, y] : path) {
        if (std::isfinite(x) && std::isfinite(y)) places.push_back(place(x, y));
      }
      if (!places.empty()) result += drawn(style, places);
    }
  }
  for (const double x : chart.marks)
    result += fmt::format("\\draw[dotted] {} -- {};\n", place(x, chart.y.from), place(x, chart.y.to));
  result += "\\end{scope}\n";
  for (const auto& [centre, label] : chart.tags)
    result += fmt::format("\\node[draw, fill=white, inner sep=1.5pt] at {} {{{}}};\n", place(centre.x, centre.y),
                          text(label));

  result += fmt::format("\\draw (0,0) rectangle {};\n\\node at {} {{{}}};\n\\node[above right] at {} {{{}}};\n",
                        coordinate(width, height), coordinate(width / 2, -0.85), text(chart.x.label),
                        coordinate(-0.5, height + 0.1), text(chart.y.label));
  for (const auto& [x, label] : chart.x.ticks())
    result += fmt::format("\\draw {} -- +(0,-0.08) node[below] {{${}$}};\n", place(x, chart.y.from), scientific(label));
  for (const auto& [y, label] : chart.y.ticks())
    result += fmt::format("\\draw {} -- +(-0.08,0) node[left] {{${}$}};\n", place(chart.x.from, y), scientific(label));
  return result + legend_of(chart) + "\\end{tikzpicture}\\end{center}\n";
}

}  // namespace surely::render::tex
