// Finite automata on infinite words, with Emerson-Lei acceptance on their transitions, and the monitors they make.
#pragma once

#include "models/logic/automata/conditions.hpp"

namespace surely {

struct OmegaAutomaton {
  static constexpr Index max_marks = 255;  // the last bit of Marks is for runs that find no transition

  struct Transition {
    Index guard, target;
    Marks marks;
    Offset offset;
  };
  struct Start {
    Index state;
    Offset offset;
  };

  SharedSource source;
  std::vector<Atom> atoms;
  Conditions guards;
  std::vector<Start> starts;
  std::vector<std::vector<Transition>> transitions;  // of each state
  Conditions acceptance;                             // variable i: mark i is seen infinitely often
  Index accepted = 0;                                // the condition that accepts a run
};

// Reads version 1 of the Hanoi Omega-Automata format, without universal branching. In hoa.cpp.
// Its propositions are quoted, so a name of the model goes before a built-in atom.
OmegaAutomaton parse_hoa(const SharedSource& source, const RecursiveModel* model = nullptr);

// Generalised Buchi acceptance is determinised. With any other, a choice that a run meets is an InputError.
std::unique_ptr<Monitor> monitor_of(OmegaAutomaton automaton);

}  // namespace surely
