// The words for a question and its answers that reports, charts and written proofs share.
#pragma once

#include "engine/answer.hpp"

namespace surely::render {

inline const char* class_of(const delays::Adversary& adversary) { return adversary.by_words() ? "words" : "history"; }
inline const char* extreme_of(const delays::Adversary& adversary) {
  return adversary.is_angelic ? "greatest" : "least";
}

std::string subject_of(const engine::RegionsResult& result);                       // such as "Almost-sure termination"
std::string label_of(const engine::RegionsResult& result, regions::Label answer);  // empty for a scheduler of rules
std::string place_of(const regions::Region& region);
std::string approximation_of(const regions::Definition& definition, const char* about);  // "in [a, b]", if it is that

}  // namespace surely::render
