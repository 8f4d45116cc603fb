// Visibly pushdown automata as properties. docs/automata.md gives the format.
#pragma once

#include <array>

#include "models/logic/automata/conditions.hpp"
#include "models/logic/automata/frame_monitor.hpp"

namespace surely {

struct Vpa {
  static constexpr Index max_priority = 255;

  struct Transition {
    Index guard, target;
    Index symbol;  // pushed or popped; no_index if it pushes no symbol, or pops any
    Offset offset;
  };
  struct State {
    bool accepting = false;
    Index priority = 0;
    std::array<std::vector<Transition>, 4> transitions;  // by the Role of the letter
  };

  SharedSource source;
  bool is_buchi = false;  // otherwise it is deterministic, with stair-parity acceptance
  std::vector<Atom> atoms;
  Conditions guards;
  std::vector<State> states;
  std::vector<Index> initial;

  // With `top` on the stack. Unwinding keeps the state unless the automaton says otherwise. In vpa_monitor.cpp.
  std::vector<Transition> enabled(Index state, Letter letter, Index top = no_index);
};

Vpa parse_vpa(const SharedSource& source, const RecursiveModel* model = nullptr);  // see parse_formula

// A Buchi automaton is determinised on demand. In a stair-parity one, a choice that a run meets is an InputError.
// In vpa_monitor.cpp.
std::unique_ptr<FrameMonitor> monitor_of(Vpa automaton);

}  // namespace surely
