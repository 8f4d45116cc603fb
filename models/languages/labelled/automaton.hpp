// What the two kinds of labelled automaton share: states with a kind and labels, and distributions over successors.
#pragma once

#include <array>

#include "models/languages/common/automaton_model.hpp"

namespace surely::labelled {

// Two states that every automaton has, and never leaves: a run terminates in the first, and is lost in the second.
constexpr Index done = no_index - 1, stuck = no_index - 2;
inline bool has_ended(Index state) { return state >= stuck; }

constexpr Index any_top = no_index, empty_stack = no_index - 1;

enum class Action : Index { call, internal, ret, push, shift, pop };
constexpr std::array<const char*, 6> action_names{"call", "internal", "return", "push", "shift", "pop"};
enum class Precedence : std::uint8_t { unknown, yields, equal, takes };

// The kinds of a visibly pushdown automaton are its actions.
constexpr Index kind_of(Action action) { return static_cast<Index>(action); }

struct Target {
  Index state;
  Index symbol = any_top;  // that a call pushes
};

struct Rule {
  Choice<Target> choice;  // loses nothing: what is missing leads to `stuck`
  Offset place = no_index;
  bool is_missing = false;  // the file has none, so it leads to `stuck`
};

struct Automaton {
  struct State {
    Index kind;
    std::vector<Index> labels;
  };

  SharedSource source;
  bool is_visibly_pushdown = true;
  bool has_own_matrix = false;
  Names names{"state"}, symbols{"stack symbol"}, kinds{"kind"}, labels{"label"};
  std::vector<State> states;
  Index initial = no_index;
  std::vector<std::vector<Precedence>> matrix;  // between the kinds of an operator precedence automaton
  KeyTable heads;                               // an action, a state and the top of the stack
  std::vector<Rule> rules;                      // of each head

  // The rule for this top, or else the one for any. There is always one: the parser adds those that the file leaves
  // out. It is asked for when a run needs it, so that is when a missing one draws a warning.
  const Rule& rule(Action action, Index state, Index top = any_top) const;

  // A position of such a kind leaves nothing on the stack: it takes precedence over every kind.
  bool is_final(Index kind) const;
  // With empty_stack for a top, every kind is pushed.
  Precedence precedence(Index top_kind, Index state) const;

  std::string name(Index state) const;
  Letter letter(const Labelling& labelling, Role role, Index state) const;  // of its name, its kind and its labels
};

Automaton parse(const SharedSource& source, const Settings& settings);

// In an endless chain `done` repeats for ever; otherwise it is the only exit of the start. In translation.cpp.
Chain chain_of(const std::shared_ptr<const Automaton>& automaton, const Labelling& labelling, bool endless);

// With a labelling, the run has a trace. In simulator.cpp.
Run simulate(const Automaton& automaton, const Labelling* labelling, Random& random, std::size_t max_steps);

}  // namespace surely::labelled
