// Splits a box of parameters into the regions on which some question has one answer. It knows nothing of models.
// A Problem names polynomials whose signs fix the answer. A cylindrical decomposition keeps those signs constant on
// each cell, so the answer at one sample is that of the whole cell. Where that is too dear, an interval test proves
// the answer on boxes, and the rest stays undecided.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "algebra/cad/decomposition.hpp"
#include "models/forms/regions.hpp"

namespace surely::regions {

struct Interval {
  Rational lower, upper;
};
using Box = std::vector<Interval>;  // closed, by parameter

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
  std::function<std::vector<Label>(const Sample&)> answers_at = {};

  // Optional: an answer that is proved for every point of the box, all of which are valid.
  std::function<std::optional<Label>(const Box&)> answer_on = {};
};

struct SearchLimits {
  int digits = 12;
  double work_limit = 6e7;       // of the cylindrical decomposition; see cad::Workspace
  std::size_t box_tests = 4000;  // calls of answer_on
  // Sees each better result by boxes, while the exact one is still to come.
  std::function<void(const Decomposition&)> progress = {};
};

// The result does not refer to the problem.
Decomposition decompose(const Problem& problem, const SearchLimits& effort);

}  // namespace surely::regions
