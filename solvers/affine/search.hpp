// Searches for a supermartingale of an affine program: a linear ranking one (Chakarov and Sankaranarayanan, 2013), then
// a lexicographic one (Agrawal, Chatterjee and Novotný, 2018), then a sum of exponentials. It only proposes, and
// `Supermartingale::checked` concludes. The search is deterministic, and gives up after a fixed amount of work.
#pragma once

#include "models/forms/affine/supermartingale.hpp"

namespace surely {

std::optional<Supermartingale> find_supermartingale(std::shared_ptr<const AffineProgram> program);

}  // namespace surely
