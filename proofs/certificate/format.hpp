// What the reader and the writer of certificates must spell alike.
#pragma once

#include "proofs/certificate/certificate.hpp"

namespace surely::proofs::format {

constexpr std::string_view magic = "surely-certificate";

template <class Value>
using Option = std::pair<std::string_view, Value Question::*>;

constexpr std::array<Option<bool>, 9> flags{{{"exact", &Question::exact},
                                             {"through-automaton", &Question::through_automaton},
                                             {"qualitative", &Question::qualitative},
                                             {"past", &Question::past},
                                             {"normalise", &Question::normalise},
                                             {"words", &Question::words},
                                             {"angelic", &Question::angelic},
                                             {"ignore-waits", &Question::ignore_waits},
                                             {"tail", &Question::tail}}};

constexpr std::array<Option<std::string>, 7> texts{{{"of", &Question::expression},
                                                    {"formula", &Question::formula},
                                                    {"automaton", &Question::automaton},
                                                    {"moments", &Question::moments},
                                                    {"within", &Question::within},
                                                    {"quantile", &Question::quantile},
                                                    {"outcomes", &Question::outcomes}}};

constexpr std::array<Option<std::optional<Threshold>>, 3> thresholds{
    {{"threshold", &Question::threshold},
     {"time-threshold", &Question::time_threshold},
     {"terminating-time-threshold", &Question::terminating_time_threshold}}};

// The flags, texts and thresholds that a question has, in order. The text of a flag is empty, and no other is.
inline std::vector<std::pair<std::string_view, std::string>> options_of(const Question& question) {
  std::vector<std::pair<std::string_view, std::string>> options;
  for (const auto& [name, member] : flags) {
    if (question.*member) options.emplace_back(name, "");
  }
  for (const auto& [name, member] : texts) {
    if (!(question.*member).empty()) options.emplace_back(name, question.*member);
  }
  for (const auto& [name, member] : thresholds) {
    if (question.*member) options.emplace_back(name, (question.*member)->str());
  }
  return options;
}

}  // namespace surely::proofs::format
