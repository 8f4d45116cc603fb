// Measures the distribution of the time: its power series, its moments and its tail, as stages in that order.
#pragma once

#include "models/forms/equations/time_series.hpp"
#include "solvers/termination/termination.hpp"

namespace surely {

// The answer must have its probability and its times. `publish` is called before each further part.
void measure_distribution(System& system, const TerminationQuantities& quantities, Solver& solver,
                          const TerminationQuestion& question, TerminationAnswer& answer,
                          const std::function<void()>& publish);

// See TimeSeries::outline. It proves nothing.
std::vector<TimeSeries::Point> outline_of_time(Equations equations,
                                               const std::function<bool(const TimeSeries::Point&)>& is_enough);

}  // namespace surely
