// Proposes a sum of exponentials that bounds the probability of termination. For each way to end, a linear program
// finds an affine function that drifts away from it and never falls by much: a repulsing supermartingale (Chatterjee,
// Novotný and Žikelić, 2017). A base near enough to 1, raised to that function, shrinks in expectation. The base that
// shrinks fastest, and a Perron vector of weights for the locations, are then found in floating point.
#pragma once

#include "solvers/affine/farkas.hpp"

namespace surely::affine {

std::optional<AffineClaim> propose_exponentials(const Invariants& invariants, Work& work);

}  // namespace surely::affine
