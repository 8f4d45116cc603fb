// Splits a box of parameters into the regions on which some question has one answer. It knows nothing of models.
// A Problem names polynomials whose signs fix the answer. A cylindrical decomposition keeps those signs constant on
// each cell, so the answer at one sample is that of the whole cell. Where that is too dear, an interval test proves
// the answer on boxes, and the rest stays undecided.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "algebra/cad/decomposition.hpp"
#include "models/forms/parameter_range.hpp"
#include "support/graph.hpp"

namespace surely::regions {

// Answers are numbers. A problem that needs more than these numbers its own from `first_own`.
using Answer = Index;
namespace answer {
constexpr Answer yes = 0, no = 1;
constexpr Answer invalid = 2;    // the weights are no distribution
constexpr Answer undecided = 3;  // makes the decomposition incomplete
constexpr Answer first_own = 4;
}  // namespace answer

struct Interval {
  Rational lower, upper;
};
using Box = std::vector<Interval>;  // closed, by parameter
using Point = std::vector<Rational>;

// A cell's sample point. `cells` also gives its coordinates, and the truth of any formula there.
struct Sample {
  const cad::Decomposition& cells;
  std::size_t cell;

  int sign(const Polynomial& polynomial) const { return cells.sign_at_sample(cell, polynomial); }
  const std::optional<Point>& rational() const { return cells.cells()[cell].rational_sample; }
};

// In polynomials, parameter i is the variable i.
struct Problem {
  std::vector<ParameterRange> parameters;
  std::optional<cad::PowerOfE> constant = {};  // its variable must be parameters.size()

  // A point is valid where the first are all at least 0 and the second are all 0. Other points get answer::invalid,
  // and no function below is asked about them. The signs of these are constant on each cell too.
  std::vector<Polynomial> non_negative = {}, vanishing = {};

  // On a connected set of valid points where these keep their signs, the answer must be constant. It may throw
  // LimitReached, and should once it has used the work limit.
  std::function<std::vector<Polynomial>(const cad::Settings&)> polynomials = {};

  // The answers that are right at the sample, and so on its whole cell: usually one. Of several, such as schedulers
  // that tie, one is taken that a neighbouring cell has. It may throw LimitReached.
  std::function<std::vector<Answer>(const Sample&)> answers_at = {};

  // Optional: an answer that is proved for every point of the box, all of which are valid.
  std::function<std::optional<Answer>(const Box&)> answer_on = {};
};

struct Cell {
  int dimension = 0;
  std::vector<Number> sample;
  std::string condition;
};

// All the points with one answer, whether or not they are connected.
struct Region {
  Answer answer = answer::undecided;
  int dimension = 0;
  std::string condition;  // within the ranges of the parameters
  std::vector<Cell> cells;
};

// A short name that conditions use for a long polynomial or an irrational number.
struct Definition {
  std::string name, exact, approximate;
  bool is_of_cells = false;  // no region's own condition uses it
};

struct Boundary {
  Number value;
  std::string polynomial;  // one that has it as a root, if the value has no closed form
};

// Approximate geometry for one or two parameters. With one, y runs from 0 to 1.
struct Outline {
  struct Vertex {
    double x, y;
  };
  struct Shape {
    Answer answer;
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
  std::function<Answer(const Point&)> answer_at;
  std::function<Outline()> outline;

  bool is_complete() const;
  std::size_t open_regions(std::size_t dimension) const;  // not counting an undecided one
};

struct Effort {
  int digits = 12;
  double work_limit = 6e7;       // of the cylindrical decomposition; see cad::Workspace
  std::size_t box_tests = 4000;  // calls of answer_on
  // Sees each better result by boxes, while the exact one is still to come.
  std::function<void(const Decomposition&)> progress = {};
};

// The result does not refer to the problem.
Decomposition decompose(const Problem& problem, const Effort& effort);

}  // namespace surely::regions
