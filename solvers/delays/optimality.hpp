// Finds the hints of a certificate for a scheduler that is already known to be optimal.
#pragma once

#include "models/delays/optimality.hpp"
#include "models/delays/scheduler.hpp"
#include "solvers/delays/question.hpp"

namespace surely::delays {

Optimality optimality_of(const DecisionGraph& graph, const Rational& bound, const Question& question,
                         const Scheduler& scheduler);

}  // namespace surely::delays
