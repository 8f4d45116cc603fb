// A decomposition of the parameters as text and as JSON.
#pragma once

#include "cli/commands/regions/inquiry.hpp"

namespace surely::regions {

Caption caption_of(const Inquiry& inquiry, Answer answer);  // of any answer

std::string label_of(const Threshold& threshold, bool holds);  // such as "probability < 1/2"

Report report_of(const Inquiry& inquiry, const Decomposition& decomposition, const Arguments& arguments);

// Adds the field `at`.
void add_point(Report& report, const Inquiry& inquiry, const Decomposition& decomposition, const Point& point);

}  // namespace surely::regions
