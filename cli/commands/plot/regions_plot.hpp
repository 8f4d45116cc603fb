// Draws the regions of one or two parameters, each with its own shade or hatching and its number.
#pragma once

#include <string>

#include "cli/commands/regions/inquiry.hpp"

namespace surely::plot {

std::string regions_svg(const regions::Inquiry& inquiry, const regions::Decomposition& decomposition);

}  // namespace surely::plot
