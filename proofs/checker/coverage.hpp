// What a certificate leaves out, in the words that both programs print.
#pragma once

#include <fmt/core.h>

#include "proofs/certificate/certificate.hpp"

namespace surely::proofs {

// Between its two points.
inline Enclosure place_of_change(const std::array<Proof, 2>& sides, int digits) {
  return {Dyadic::below(sides[0].point.begin()->second, 2 * precision_for(digits)),
          Dyadic::above(sides[1].point.begin()->second, 2 * precision_for(digits))};
}

// For a curve or regions.
inline std::vector<std::string> gaps_of_survey(const Certificate& certificate) {
  const bool is_curve = certificate.question.command == "curve";
  std::vector<std::string> gaps{
      is_curve ? "that a scheduler stays optimal between the samples, and that there is no other switch"
               : "that the answer is constant on each cell, and that the cells and their conditions fill the ranges"};
  if (!certificate.changes.empty())
    gaps.emplace_back(is_curve ? "the exact values of the switches" : "the exact values of the boundaries");
  if (certificate.skipped_samples > 0) {
    gaps.push_back(fmt::format("the answer at {} of the samples: irrational, without a distribution, or undecided",
                               certificate.skipped_samples));
  }
  if (certificate.skipped_changes > 0)
    gaps.push_back(fmt::format("{} of the {}", certificate.skipped_changes, is_curve ? "switches" : "boundaries"));
  return gaps;
}

}  // namespace surely::proofs
