// The probability that the endless runs of a product with a deterministic automaton are accepted.
//
// The positions that a run passes and never returns from form a finite Markov chain, the step chain (Esparza, Kucera
// and Mayr, 2004). Almost every run ends in one of its bottom components, and there takes every move, and every term
// below the factor of a move, infinitely often. So each bottom component accepts almost all its runs or almost none.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "models/forms/equations/equations.hpp"

namespace surely {

// The step chain behind a temporal verdict, and the meaning of the variables added for it, in words for a written
// proof. It is kept only for small models.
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

struct Likelihood {
  bool can_hold = false, can_fail = false;  // with positive probability
  Variable probability = no_index;          // only if it was asked for, and both can happen
  std::vector<Position> failing_path;       // a shortest one from the start into a rejecting bottom component
};

// `diverges[p]` is the proved fact d(p) > 0. With `steps_only`, marks within frames that return do not count.
// In a chain, the failing path also goes through the returning calls that may decide the outcome.
// The probability is a variable of further stages, which are added to the system and sealed.
Likelihood acceptance(Equations& equations, const std::vector<bool>& diverges,
                      const std::function<bool(const Marks&)>& accepts, bool steps_only, bool quantitative,
                      Account& account);

}  // namespace surely
