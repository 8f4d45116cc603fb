// A probabilistic tree-stack automaton whose rules are made on demand. Files of that kind, schemes, pushdown automata
// and products with a monitor all take this form.
//
// The machine walks on a tree. Each node has a symbol and a memory, which is 0 when the node is new. A node has one
// child for each direction, and the direction fixes the child's symbol.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "models/forms/equations/bisimulation.hpp"
#include "models/logic/model.hpp"

namespace surely::machines {

struct Control {
  Index state = 0, memory = 0, symbol = 0;
};

struct Operation {
  enum class Kind : std::uint8_t { stay, up, down, terminate, lose };

  Kind kind = Kind::lose;
  Index state = 0;
  Index memory = 0;         // up and down write it to the node that they leave
  Index direction = 0;      // of an up
  bool is_last = false;     // a down that leaves in this state promises that the node is never entered again
  Offset place = no_index;  // in the source
};

struct Transition {
  Coefficient coefficient;
  Operation operation;
};

class Machine {
 public:
  virtual ~Machine() = default;

  virtual Control start() = 0;                               // at the root, which no down leaves
  virtual std::vector<Transition> transitions(Control) = 0;  // their weights are positive and sum to 1
  virtual Index symbol_of(Index direction) const = 0;

  // False only if a node with this symbol and memory never again goes up in this direction.
  virtual bool may_go_up(Index /*symbol*/, Index /*memory*/, Index /*direction*/) { return true; }
  // Throws if this up may not enter a node for the count-th time.
  virtual void check_entry(const Operation& /*up*/, Index /*count*/) const {}

  virtual std::string state_name(Index state) const = 0;
  virtual std::string memory_name(Index memory) const = 0;
  virtual std::string symbol_name(Index symbol) const = 0;
};

using SharedMachine = std::shared_ptr<Machine>;

// The letter that a control shows, or nothing if it is silent. No run is silent for ever.
using Letters = std::function<std::optional<Valuation>(Control)>;

// Runs beside the monitor, and marks each transition. It neither terminates nor loses probability: it goes on to show
// `done` or `stuck` for ever.
SharedMachine monitored(SharedMachine machine, Letters letters, Valuation done, Valuation stuck, Monitor& monitor);

Equations equations_of(const SharedMachine& machine, Version version, TimeKept kept = TimeKept::mean);

constexpr Index terminated = no_index;  // as the state in which a node is left

// The part of a tree stack that is a pushdown automaton in disguise. If a node is never entered twice, and neither is
// any node above it, then going up is a call and coming down is its return. That part is a chain, and so has every
// method that needs a chain, whichever language it was written in.
struct PushdownPart {
  KeyTable entries;  // a symbol and the state that enters a new node of it; entry i is node i of the chain
  std::shared_ptr<const Chain> chain;
  std::map<Node, Index> exit_states;
};

// From these entries the machine must reach no other, and it must enter none of their nodes again.
PushdownPart pushdown_part(const SharedMachine& machine, KeyTable entries);

// What the runs of a machine really meet.
struct Survey {
  std::vector<Control> controls;
  Index restriction = 0;  // the most times that a node is entered from below
};

Survey survey(const SharedMachine& machine);

// As a .ptsv file with the same termination probability and times.
std::string automaton_text(const SharedMachine& machine);

}  // namespace surely::machines
