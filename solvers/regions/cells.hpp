// The exact side of a decomposition: the answer on each cell, and the regions that the cells merge into.
#pragma once

#include <vector>

#include "solvers/regions/decomposition.hpp"

namespace surely::regions {

struct AnsweredCells {
  cad::Decomposition cad;
  std::vector<ParameterRange> parameters;
  std::vector<Label> answers = {};

  // The next cell of the same stack, below (-1) or above (1), if it is within the ranges.
  std::optional<std::size_t> neighbour(std::size_t cell, int side) const;
  bool is_border(std::size_t cell) const;  // a section whose answer differs from a neighbour's
};

cad::Formula domain_of(const std::vector<ParameterRange>& parameters);  // each is within its range

// Given the problem's polynomials. It may throw LimitReached.
Decomposition exact_decomposition(const Problem& problem, std::vector<Polynomial> polynomials,
                                  const SearchLimits& effort);

Outline outline_of(const AnsweredCells& cells);

}  // namespace surely::regions
