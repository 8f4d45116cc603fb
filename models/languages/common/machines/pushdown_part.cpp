// The chain of the part of a tree stack that is a pushdown automaton in disguise.
#include <fmt/core.h>

#include "models/forms/chains/explorer.hpp"
#include "models/languages/common/machines/machine.hpp"

namespace surely::machines {
namespace {

// A node of the chain is a control. A call has the state that goes up, and the memory that it leaves behind.
class PartExplorer : Explorer {
 public:
  PartExplorer(SharedMachine machine, KeyTable entries)
      : machine_(std::move(machine)), part_{std::move(entries), {}, {}} {}

  PushdownPart build() {
    for (Index i = 0; i < part_.entries.size(); ++i)
      node_of(NodeKind::step, {part_.entries[i][1], 0, part_.entries[i][0]});
    chain.describe = [machine = machine_, nodes = nodes_](Node node) {
      return describe(*machine, point_of(*nodes, node));
    };
    part_.chain = std::make_shared<const Chain>(explore(part_.entries.size() - 1));
    return std::move(part_);
  }

 private:
  struct Point {
    NodeKind kind;
    Control at;
    Index callee;  // the symbol that a call enters
  };

  static Point point_of(const KeyTable& nodes, Node node) {
    const KeyTable::Key key = nodes[node];
    return {static_cast<NodeKind>(key[0]), {key[1], key[2], key[3]}, key[4]};
  }

  static std::string describe(const Machine& machine, const Point& point) {
    if (point.at.state == terminated) return "the end";
    const std::string state = machine.state_name(point.at.state);
    if (point.kind == NodeKind::exit) return "leaving in " + state;
    if (point.kind == NodeKind::call) return fmt::format("{} entering {}", state, machine.symbol_name(point.callee));
    return fmt::format("{} in {} with memory {}", state, machine.symbol_name(point.at.symbol),
                       machine.memory_name(point.at.memory));
  }

  Node node_of(NodeKind kind, Control at, Index callee = 0) {
    return nodes_->insert({static_cast<Index>(kind), at.state, at.memory, at.symbol, callee}).index;
  }

  Node after(Control at, const Operation& operation) {
    using Kind = Operation::Kind;
    if (operation.kind == Kind::stay) return node_of(NodeKind::step, {operation.state, at.memory, at.symbol});
    if (operation.kind != Kind::up)
      return node_of(NodeKind::exit, {operation.kind == Kind::down ? operation.state : terminated});
    return node_of(NodeKind::call, {operation.state, operation.memory, at.symbol},
                   machine_->symbol_of(operation.direction));
  }

  NodeInfo expand(Node node, std::vector<Edge>& edges) override {
    const auto [kind, at, callee] = point_of(*nodes_, node);
    NodeInfo info{kind};
    if (kind == NodeKind::exit) part_.exit_states[node] = at.state;
    if (kind == NodeKind::call) info.entry = node_of(NodeKind::step, {at.state, 0, callee});
    if (kind != NodeKind::step) return info;

    for (const auto& [coefficient, operation] : machine_->transitions(at)) {
      if (operation.kind == Operation::Kind::lose) {
        info.leaks = true;
      } else {
        edges.push_back({chain.coefficients.intern(coefficient), after(at, operation)});
      }
    }
    return info;
  }

  Node resume(Node call, Node exit) override {
    const Control caller = point_of(*nodes_, call).at;
    const Index state = part_.exit_states.at(exit);
    return state == terminated ? exit : node_of(NodeKind::step, {state, caller.memory, caller.symbol});
  }

  SharedMachine machine_;
  PushdownPart part_;
  std::shared_ptr<KeyTable> nodes_ = std::make_shared<KeyTable>();
};

}  // namespace

PushdownPart pushdown_part(const SharedMachine& machine, KeyTable entries) {
  return PartExplorer(machine, std::move(entries)).build();
}

}  // namespace surely::machines
