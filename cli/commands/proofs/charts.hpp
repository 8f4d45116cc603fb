// The figures of written proofs about a curve or regions.
#pragma once

#include "proofs/latex/latex.hpp"
#include "solvers/delays/curve.hpp"
#include "solvers/regions/decomposition.hpp"

namespace surely::proofs {

Chart chart_of(const std::vector<delays::Segment>& curve);
// It is empty for more than two parameters.
Chart chart_of(const std::vector<ParameterRange>& parameters, const regions::Decomposition& decomposition);

}  // namespace surely::proofs
