// What the reader and the writer of certificates must spell alike.
#pragma once

#include "proofs/certificate/certificate.hpp"

namespace surely::proofs::format {

constexpr std::string_view magic = "surely-certificate";

template <class Value>
using Field = std::pair<std::string_view, Value Question::*>;

constexpr std::array<Field<bool>, 7> flags{{{"exact", &Question::exact},
                                            {"through-automaton", &Question::through_automaton},
                                            {"qualitative", &Question::qualitative},
                                            {"past", &Question::past},
                                            {"words", &Question::words},
                                            {"angelic", &Question::angelic},
                                            {"ignore-waits", &Question::ignore_waits}}};

constexpr std::array<Field<std::string>, 3> texts{
    {{"of", &Question::expression}, {"formula", &Question::formula}, {"automaton", &Question::automaton}}};

constexpr std::array<Field<std::optional<Threshold>>, 3> thresholds{
    {{"threshold", &Question::threshold},
     {"time-threshold", &Question::time_threshold},
     {"terminating-time-threshold", &Question::terminating_time_threshold}}};

}  // namespace surely::proofs::format
