// A question about the distribution of the time as a certificate spells it, and its answer as findings.
#pragma once

#include "proofs/certificate/certificate.hpp"
#include "proofs/certificate/findings.hpp"

namespace surely::proofs {

void add_to_question(Question& question, const DistributionQuestion& asked);
DistributionQuestion distribution_question(const Question& question);  // throws Rejected or InputError

// One for each thing that is asked. The verdict "tail" tells whether there are "tail:factor" and "tail:rate".
Findings findings_of(const DistributionQuestion& asked, const DistributionAnswer& found, int digits);

// It is a moment or the variance, given a termination that cannot happen.
bool is_undefined(const Finding& finding, const DistributionAnswer& found);

}  // namespace surely::proofs
