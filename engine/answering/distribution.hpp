// The part of an answer to `termination` that is about the cost and the distribution of the time.
#pragma once

#include "engine/answering/inquiry.hpp"
#include "proofs/certificate/distribution.hpp"

namespace surely {
struct TerminationAnswer;
}

namespace surely::engine {

void add_cost_and_distribution(Answer& answer, const TerminationAnswer& found, const Termination& query);

void add_outline(Answer& answer, const Inquiry& inquiry);  // to one that has its findings

}  // namespace surely::engine
