// Draws the optimal probability against the total time, with its switches.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solvers/delays/curve.hpp"

namespace surely::plot {

// Without an end, the figure shows every switch and most of the curve's rise.
std::string curve_svg(const std::vector<delays::Segment>& curve, const std::string& title, const std::string& optimum,
                      std::optional<double> end);

}  // namespace surely::plot
