// The checker prints the question of a certificate beside the answer, so all of it must be something that is checked.
#pragma once

#include "models/languages/common/language.hpp"
#include "proofs/certificate/certificate.hpp"

namespace surely::proofs {

// Throws Rejected unless surely itself could have written this question, with proofs of this shape, about a model of
// this language.
void require_own_question(const Certificate& certificate, const Language& language);

}  // namespace surely::proofs
