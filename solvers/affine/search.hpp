// Searches for a supermartingale of an affine program: a linear ranking one (Chakarov and Sankaranarayanan, 2013), then
// a lexicographic one (Agrawal, Chatterjee and Novotný, 2018), then a sum of exponentials. It only proposes, and
// `Supermartingale::checked` concludes. The search is deterministic, and gives up after a fixed amount of work.
#pragma once

#include "models/forms/affine/supermartingale.hpp"

namespace surely {

// An angel needs only one scheduler that terminates, and a demon one that does not. So each also tries those that
// always take the same branch of a choice. With neither, it is for every scheduler.
std::optional<Supermartingale> find_supermartingale(std::shared_ptr<const AffineProgram> program,
                                                    std::optional<bool> is_angelic = {});

}  // namespace surely
