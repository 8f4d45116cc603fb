// The histories of tree-stack nodes that occur, in a trie, and the equations for their weights.
//
// All that a parent can know of a child is its history: the states in which it was entered and left. So the runs
// through a node are its own steps, interleaved with independent runs of its children (Li, Murawski and Ong, 2022,
// equation 1). There is a variable for the weight of each history, and one for each situation of a node: its history,
// control, and the histories of its children. That one sums the node's own steps so far. The weight of a child's
// history is multiplied in when the child can be entered no more, or when the node's own weight is wanted.
//
// A position is an entry after a history. Its cap is the weight of that history and its parts are those of the
// histories one trip longer (Lemma 5.3). A run that never returns from it moves to a position of a child, or is
// trapped in the node; each trapped control is a position too.
#pragma once

#include "models/languages/ptsv/treestack/controls.hpp"
#include "models/languages/ptsv/treestack/pushdown_part.hpp"
#include "support/lists.hpp"

namespace surely::ptsv {

class Histories {
 public:
  static constexpr Index max_situations = Index{1} << 24;

  // Explores all but the pushdown part, whose equations come first.
  explicit Histories(SharedMachine machine, PushdownPart part = {});

  Survey survey() const;
  Equations take_equations();  // once; without descriptions
  // Given those equations: the entries of the pushdown part, if its chain would be of use; otherwise none.
  KeyTable pushdown_entries(const Equations& equations) const;
  std::string describe_variable(Variable variable) const;
  std::string describe_position(Position position) const;

 private:
  static constexpr Index trap = no_index;  // as the history of a position, whose state is then a control

  enum class Sort { chain, product, history, situation, rest };

  struct History {
    Position position = no_index;  // of its last trip
    Index exit = 0, symbol = 0, length = 0;
    Variable weight = one;
    bool is_closed = false;  // it is never extended
    Index rests = no_index, positions = no_index;
  };
  struct Entry {
    Index exits = no_index, waiters = no_index;  // lists of histories, and of indices into waiters_
  };
  struct Waiter {
    Index situation, step;  // the step goes up
  };
  struct Child {
    Index direction, history;
  };
  using Children = std::vector<Child>;  // by ascending direction; none has the empty history

  void expand(Index situation);
  void expand_trap(Position position);
  void announce(Index history);
  void go_up(Index situation, Index step);
  void come_back(Index situation, Index step, Index history);
  void leave(Position position, Index exit, const Controls::Step& step, Term term);
  void enter_chain(Position position, Node entry);
  void enter(Position position, Index rest);
  void arrive(Position position, Index control, const Term& term);

  Index empty_history(Index symbol);
  Position position_of(Index history, Index state);
  Index extension(Position position, Index exit, bool is_closed);
  KeyTable::Entry insert_with_children(KeyTable& table, Index first, Index second);
  void load_children(KeyTable::Key key);
  Variable take_finished_children(Index symbol, Index memory);
  Variable weight_of_children(Index except_direction = no_index);
  Variable add_variable(Sort sort, Index index);
  Variable product(Variable a, Variable b);
  std::string describe_history(Index history) const;

  SharedMachine machine_;
  PushdownPart part_;
  Equations equations_;
  std::function<std::string(Variable)> describe_in_chain_ = equations_.describe_variable;
  Controls controls_;

  KeyTable history_keys_;  // a position and an exit state, or no_index and a symbol
  KeyTable positions_;     // a history and an entry state
  KeyTable situations_;    // a position, a control, and children
  KeyTable rests_;         // a history, a memory, and children: a node while the machine is below it
  KeyTable factors_;
  std::vector<History> histories_;
  std::vector<Entry> entries_;
  std::vector<Variable> situation_weights_, rest_weights_, products_;
  std::vector<std::pair<Sort, Index>> meanings_{1};  // of each variable
  Lists lists_;
  std::vector<Waiter> waiters_;
  std::vector<std::pair<Position, Move>> moves_;

  std::vector<Index> unexpanded_, unannounced_, unexpanded_traps_;
  Children children_;  // of the node at hand
  std::vector<Index> key_;
};

}  // namespace surely::ptsv
