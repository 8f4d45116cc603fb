// The approximate shapes of the cells, for drawing. Nothing here is part of an answer.
#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "solvers/regions/cells.hpp"
#include "support/progress.hpp"

namespace surely::regions {
namespace {

using Span = cad::Decomposition::Span;

class Tracer {
 public:
  explicit Tracer(const AnsweredCells& answered)
      : answered_(answered),
        cells_(answered.cad.cells()),
        across_(answered.cad.order().front()),
        along_(answered.cad.order().back()) {}

  Outline line() && {
    for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
      const double from = end(cell, -1), to = end(cell, 1);
      if (cells_[cell].dimension == 1)
        outline_.areas.push_back({answer(cell), {{from, 0}, {to, 0}, {to, 1}, {from, 1}}});
      if (answered_.is_border(cell)) outline_.borders.push_back({answer(cell), {{from, 0}, {from, 1}}});
    }
    return std::move(outline_);
  }

  Outline plane() && {
    std::vector<Strip> strips;
    for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
      if (strips.empty() || cells_[cell].positions[0] != cells_[strips.back().begin].positions[0])
        strips.push_back({cell, cell});
      strips.back().end = cell + 1;
    }

    const auto place = [&](std::size_t strip, const Rational& otherwise) {
      return strip < strips.size() ? coordinate(strips[strip].begin, across_) : otherwise.approximate();
    };
    const ParameterRange& range = answered_.parameters[across_];
    for (std::size_t i = 0; i < strips.size(); ++i) {
      if (!is_section(strips[i])) trace(strips[i], place(i - 1, range.lower), place(i + 1, range.upper));
    }

    for (std::size_t i = 0; i < strips.size(); ++i) {
      if (!is_section(strips[i])) continue;
      std::vector<Span> around;
      if (i > 0) around = strips[i - 1].last;
      if (i + 1 < strips.size()) around.insert(around.end(), strips[i + 1].first.begin(), strips[i + 1].first.end());
      for (std::size_t cell = strips[i].begin; cell < strips[i].end; ++cell) trace_upright(cell, around);
    }
    return std::move(outline_);
  }

 private:
  // The cells above one cell of the first variable, and how they lie at its two ends.
  struct Strip {
    std::size_t begin, end;
    std::vector<Span> first = {}, last = {};
  };

  Label answer(std::size_t cell) const { return answered_.answers[cell]; }
  bool is_section(const Strip& strip) const { return cells_[strip.begin].positions[0] % 2 == 1; }
  double coordinate(std::size_t cell, Variable variable) const {
    return answered_.cad.coordinate(cell, variable, 53).approximate();
  }
  double width(Variable variable) const {
    return (answered_.parameters[variable].upper - answered_.parameters[variable].lower).approximate();
  }
  Outline::Vertex vertex(double across, double along) const {
    return across_ == 0 ? Outline::Vertex{across, along} : Outline::Vertex{along, across};
  }

  // In the last variable, above the cell's own sample.
  double end(std::size_t cell, int side) const {
    const auto place = cells_[cell].positions.back() % 2 == 1 ? std::optional(cell) : answered_.neighbour(cell, side);
    const ParameterRange& range = answered_.parameters[along_];
    return place ? coordinate(*place, along_) : (side < 0 ? range.lower : range.upper).approximate();
  }

  void trace(Strip& strip, double from, double to) {
    constexpr double columns_in_all = 90, inset = 1e-6;
    if (to - from < 1e-5 * width(across_)) return;
    const int columns = 3 + static_cast<int>(columns_in_all * (to - from) / width(across_));
    const auto exactly = [](double value) { return Dyadic::from(value).rational().value(); };
    std::map<std::size_t, std::vector<Outline::Vertex>> floors, ceilings;
    for (int column = 0; column <= columns; ++column) {
      // Curves turn upright at the ends of a strip, so the columns crowd there.
      const double share = (1 - std::cos(std::numbers::pi * column / columns)) / 2;
      const double x = from + (to - from) * share,
                   inner = from + (to - from) * std::clamp(share, 2 * inset, 1 - 2 * inset);
      Point point(2);
      point[across_] = simplest_between(exactly(inner - inset * (to - from)), exactly(inner + inset * (to - from)));
      strip.last = answered_.cad.line_through(point);
      if (column == 0) strip.first = strip.last;
      for (const Span& span : strip.last) {
        floors[span.cell].push_back(vertex(x, span.lower));
        ceilings[span.cell].push_back(vertex(x, span.upper));
      }
    }

    for (auto& [cell, vertices] : floors) {
      if (answered_.is_border(cell)) outline_.borders.push_back({answer(cell), vertices});
      if (cells_[cell].dimension < 2) continue;
      vertices.insert(vertices.end(), ceilings[cell].rbegin(), ceilings[cell].rend());
      outline_.areas.push_back({answer(cell), std::move(vertices)});
    }
  }

  // An upright piece is a border if an area beside it has another answer, and a point if nothing near it has its own.
  void trace_upright(std::size_t cell, const std::vector<Span>& around) {
    const double x = coordinate(cell, across_), from = end(cell, -1), to = end(cell, 1);
    const auto any_near = [&](double reach, bool is_alike) {
      return std::ranges::any_of(around, [&](const Span& span) {
        return span.lower - reach <= (from + to) / 2 && (from + to) / 2 <= span.upper + reach &&
               (answer(span.cell) == answer(cell)) == is_alike;
      });
    };

    const auto is_alike = [&](int side) {
      const auto other = answered_.neighbour(cell, side);
      return other && answer(*other) == answer(cell);
    };
    if (cells_[cell].dimension == 1 && any_near(0, false))
      outline_.borders.push_back({answer(cell), {vertex(x, from), vertex(x, to)}});
    if (cells_[cell].dimension == 0 && !is_alike(-1) && !is_alike(1) && any_near(0.01 * width(along_), false) &&
        !any_near(0.01 * width(along_), true))
      outline_.borders.push_back({answer(cell), {vertex(x, from)}});
  }

  const AnsweredCells& answered_;
  const std::vector<cad::Cell>& cells_;
  Variable across_, along_;
  Outline outline_;
};

}  // namespace

Outline outline_of(const AnsweredCells& cells) {
  const Phase phase("drawing");
  return cells.parameters.size() == 1 ? Tracer(cells).line() : Tracer(cells).plane();
}

}  // namespace surely::regions
