// The answer of `termination` for a program with choices, from the values of its systems. The engine finds their
// witnesses, and the checker reads them, in the same order.
#pragma once

#include "models/forms/chains/unfolding.hpp"
#include "models/forms/choices/choice_witness.hpp"
#include "proofs/certificate/certificate.hpp"
#include "proofs/certificate/findings.hpp"

namespace surely::proofs {

using WitnessSource = std::function<ChoiceWitness(const ChoiceSystem&, const std::optional<Threshold>&)>;

struct Contest {
  Findings findings;
  Strategy strategy;  // it attains the probability and the time
};

Contest contest(const Unfolding& unfolding, const Question& question, const WitnessSource& witness_for);

}  // namespace surely::proofs
