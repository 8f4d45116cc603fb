// --certificate and --proof for `curve` and `regions`. Each sample is solved afresh as a question without parameters.
#pragma once

#include "cli/commands/proofs/certify.hpp"
#include "cli/commands/regions/inquiry.hpp"
#include "solvers/delays/curve.hpp"

namespace surely::proofs {

void certify_curve(Invocation& call, Report& report, const SharedSource& model,
                   const std::vector<delays::Segment>& curve);

void certify_regions(Invocation& call, Report& report, const SharedSource& model, const regions::Inquiry& inquiry,
                     const regions::Decomposition& decomposition);

}  // namespace surely::proofs
