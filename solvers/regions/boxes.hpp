// The inexact side of a decomposition: halves the ranges again and again, and keeps each box whose answer is proved.
#pragma once

#include <deque>
#include <vector>

#include "solvers/regions/catalogue.hpp"

namespace surely::regions {

Box box_of(const std::vector<ParameterRange>& parameters);  // their closure
bool holds(const Box& box, const Point& point);

// Cuts across the side that is longest in proportion to its range.
std::pair<Box, Box> halves(const Box& box, const std::vector<ParameterRange>& parameters);

enum class Validity { everywhere, nowhere, unknown };
Validity validity_on(const Problem& problem, Catalogue& catalogue, BoxBounds& bounds);

class BoxSearch {
 public:
  explicit BoxSearch(const Problem& problem);

  void refine(std::size_t tests);  // goes on until it has made that many in all, the largest boxes first
  Decomposition result(int digits) const;

 private:
  std::optional<Label> test(const Box& box);

  const Problem& problem_;
  Catalogue catalogue_;
  std::vector<std::pair<Label, Box>> proved_;
  std::deque<Box> open_;
  std::size_t tests_ = 0;
  bool has_given_up_ = false;
};

}  // namespace surely::regions
