// Checks a certificate against a model. The answer is derived from the model and the hints alone; the certificate's own
// claims are then compared with it, and never printed.
#pragma once

#include <memory>

#include "algebra/exponential.hpp"
#include "proofs/certificate/certificate.hpp"
#include "proofs/certificate/findings.hpp"

namespace surely::proofs {

struct RecursiveWorkings;
struct DelayWorkings;

// What one proof shows. A verdict that it leaves open is undecided, and a number unknown.
struct Verified {
  Findings findings;
  std::string property = {};                                // the formula that was checked
  std::shared_ptr<const RecursiveWorkings> recursive = {};  // at most one of these two
  std::shared_ptr<const DelayWorkings> delayed = {};
  std::optional<Argument> argument = {};
  std::optional<Strategy> strategy = {};
};

// Both throw Rejected. The answers are those of the certificate's proofs, in order.
std::vector<Verified> verify(const SharedSource& model, const Certificate& certificate);
Verified verify(const SharedSource& model, const Question& survey, const Proof& sample);

// The verdict that divides a survey's regions; null if they are divided by the optimal scheduler.
const char* verdict_key(const Question& survey);

// Whether two points of a survey have different verdicts, or each a scheduler that is optimal there and not at the
// other. Throws Rejected if one of the proofs fails.
bool shows_change(const SharedSource& model, const Question& survey, const std::array<Proof, 2>& sides);

}  // namespace surely::proofs
