// A space of parameters, split into the regions on which some question has one answer.
#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include "algebra/number.hpp"
#include "models/forms/parameter_range.hpp"
#include "support/graph.hpp"

namespace surely::regions {

// Each answer is labelled by a number. A problem that needs more than these numbers its own from `first_own`.
using Label = Index;
namespace answer {
constexpr Label yes = 0, no = 1;
constexpr Label invalid = 2;    // the weights are no distribution
constexpr Label undecided = 3;  // makes the decomposition incomplete
constexpr Label first_own = 4;
}  // namespace answer

using Point = std::vector<Rational>;  // by parameter

struct Cell {
  int dimension = 0;
  std::vector<Number> sample;
  Expr condition;
};

// All the points with one answer, whether or not they are connected.
struct Region {
  Label answer = answer::undecided;
  int dimension = 0;
  Expr condition;  // within the ranges of the parameters
  std::vector<Cell> cells;
};

// A short name that conditions use for a long polynomial or an irrational number.
struct Definition {
  Expr name, exact;
  Expr approximate = {};     // an interval around a number, or a polynomial with rounded coefficients
  bool is_of_cells = false;  // no region's own condition uses it
};

struct Boundary {
  Number value;
  Expr polynomial;  // one that has it as a root, if the value has no closed form
};

// Approximate geometry for one or two parameters. With one, y runs from 0 to 1.
struct Outline {
  struct Vertex {
    double x, y;
  };
  struct Shape {
    Label answer;
    std::vector<Vertex> vertices;
  };
  std::vector<Shape> areas;
  std::vector<Shape> borders;  // lines and single points at which the answer changes, with their own answer
};

struct Decomposition {
  std::vector<Region> regions;
  std::vector<Definition> definitions;
  std::vector<Boundary> boundaries;  // ascending; only for one parameter, and only if it is exact
  bool is_exact = true;              // otherwise the cells are boxes
  Rational undecided_share;          // of the volume, where the cells are boxes
  std::string obstacle;              // why it is not exact

  // The answer at a point within the ranges, read from the cells.
  std::function<Label(const Point&)> answer_at;
  std::function<Outline()> outline;

  bool is_complete() const {
    return std::ranges::none_of(regions, [](const Region& region) { return region.answer == answer::undecided; });
  }

  std::size_t open_regions(std::size_t dimension) const {  // not counting an undecided one
    return std::ranges::count_if(regions, [&](const Region& region) {
      return region.answer != answer::undecided && static_cast<std::size_t>(region.dimension) == dimension;
    });
  }
};

}  // namespace surely::regions
