// The step chain behind a temporal verdict, and the meaning of the variables added for it, in words for a written
// proof. It is kept only for small models.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "models/forms/equations/system.hpp"

namespace surely {

struct Account {
  static constexpr Index most_states = 60, most_variables = 200;

  struct State {
    Index position;     // in the measured equations
    std::string truth;  // the subformulas that hold there; empty in a product with an automaton
    std::vector<Index> successors = {};
    bool is_start = false, is_recurrent = false;
    bool holds = false;  // of a typed start, the formula; of a recurrent state of a product, acceptance
  };

  bool is_typed = false;
  std::vector<State> states;  // none if there are too many
  std::map<Variable, std::string> meanings;

  template <class Meaning>
  void name(Variable variable, const Meaning& meaning) {
    if (!states.empty() && meanings.size() < most_variables) meanings.emplace(variable, meaning());
  }
};

}  // namespace surely
