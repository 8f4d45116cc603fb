// The affine program that over-approximates a pGCL program. Its locations are the start, and the loop heads with each
// valuation of the variables that are not wide. Every run of the program, cut at the locations, is one of its runs,
// with the same steps and costs.
#pragma once

#include <functional>
#include <memory>

#include "models/forms/affine/program.hpp"
#include "models/languages/ppd/relevance.hpp"

namespace surely::delays {

struct Abstraction {
  std::shared_ptr<const AffineProgram> program;
  // For a reachable state at a loop head whose test does not fail, in which each variable that does not matter is 0.
  std::function<std::optional<AffineState>(Index instruction, const Values&)> locate;
};

// More variables become wide if they take values from wide ones, or too many values. The query, if there is one, must
// be of interest to the relevance. Gives nothing for a program with calls or open parameters, or one that is too large.
std::optional<Abstraction> abstraction_of(const Program& program, const Relevance& relevance,
                                          const std::vector<bool>& is_wide, const Expression* query);

}  // namespace surely::delays
