// What surely-verify prints: the question, all that is proved, and what is not covered.
#pragma once

#include "cli/frame/report.hpp"
#include "proofs/checker/verify.hpp"

namespace surely::proofs {

Report report_of(const Certificate& certificate, const std::vector<Answer>& answers);

// Text of the certificate must not pass for a further row of the answer.
std::string on_one_line(std::string text);

}  // namespace surely::proofs
