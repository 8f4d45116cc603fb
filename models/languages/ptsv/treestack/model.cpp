// An rPTSA of a file as a machine, and its simulator, which builds the real tree.
#include <fmt/core.h>

#include "models/languages/ptsv/treestack/treestack.hpp"

namespace surely::ptsv {
namespace {

using SharedTreeStack = std::shared_ptr<const TreeStack>;
using Op = Operation::Kind;

class FileMachine : public Machine {
 public:
  explicit FileMachine(SharedTreeStack automaton) : automaton_(std::move(automaton)) { link_memories(); }

  Control start() override { return {}; }
  Index symbol_of(Index direction) const override { return direction; }

  std::vector<Transition> transitions(Control control) override {
    const Choice<Operation>& choice = automaton_->at(control);
    std::vector<Transition> result;
    for (const auto& [coefficient, operation] : choice.options) result.push_back({coefficient, operation});
    if (!choice.lost.weight.is_zero()) result.push_back({choice.lost, {Op::lose}});
    return result;
  }

  bool may_go_up(Index symbol, Index memory, Index direction) override {
    const Index exit = exits_.find({symbol, direction});
    if (!is_searched_[exit]) search_back(exit);
    return reaches_.find({exit, memory}) != no_index;
  }

  void check_entry(const Operation& up, Index count) const override {
    const std::optional<Index> declared = automaton_->restriction;
    if (count <= declared.value_or(TreeStack::max_undeclared_restriction)) return;
    const std::string& symbol = automaton_->symbols[up.direction];
    if (declared) {
      automaton_->source->fail(
          up.place,
          fmt::format("this rule can be entry number {} into one node of '{}', but the declared restriction is {}",
                      count, symbol, *declared));
    }
    throw LimitReached(
        fmt::format("a node of '{}' can be entered more than {} times, so the automaton may have no "
                    "restriction; declare one to search further",
                    symbol, count - 1));
  }

  std::string state_name(Index state) const override { return automaton_->states[state]; }
  std::string memory_name(Index memory) const override { return automaton_->memories[memory]; }
  std::string symbol_name(Index symbol) const override { return automaton_->symbols[symbol]; }

 private:
  // Whatever the states, which memories of a symbol can precede which, and which can go up in a direction.
  void link_memories() {
    std::vector<std::pair<Index, Index>> writes, ups;
    for (Index head = 0; head < automaton_->heads.size(); ++head) {
      const Index memory = automaton_->heads[head][1], symbol = automaton_->heads[head][2];
      for (const auto& [coefficient, operation] : automaton_->rules[head].options) {
        if (operation.kind != Op::up && operation.kind != Op::down) continue;
        writes.emplace_back(written_.insert({symbol, operation.memory}).index, memory);
        if (operation.kind == Op::up) ups.emplace_back(exits_.insert({symbol, operation.direction}).index, memory);
      }
    }

    const auto rows_of = [](Index count, const std::vector<std::pair<Index, Index>>& pairs) {
      return Graph::gather(count, [&](const auto& emit) {
        for (const auto& [row, item] : pairs) emit(row, item);
      });
    };
    earlier_memories_ = rows_of(written_.size(), writes);
    leaving_memories_ = rows_of(exits_.size(), ups);
    is_searched_.resize(exits_.size());
  }

  void search_back(Index exit) {
    is_searched_[exit] = true;
    std::vector<Index> pending(leaving_memories_[exit].begin(), leaving_memories_[exit].end());
    while (!pending.empty()) {
      const Index memory = take_last(pending);
      const Index written = written_.find({exits_[exit][0], memory});
      if (!reaches_.insert({exit, memory}).is_new || written == no_index) continue;
      pending.insert(pending.end(), earlier_memories_[written].begin(), earlier_memories_[written].end());
    }
  }

  SharedTreeStack automaton_;
  KeyTable written_;  // a symbol and a memory
  KeyTable exits_;    // a symbol and a direction
  KeyTable reaches_;  // an exit and a memory
  Graph earlier_memories_, leaving_memories_;
  std::vector<bool> is_searched_;
};

class TreeStackModel : public AutomatonModel {
 public:
  explicit TreeStackModel(TreeStack automaton) : automaton_(std::make_shared<TreeStack>(std::move(automaton))) {}

  std::string language() const override { return name_of(Kind::rptsa); }
  Equations termination() const override { return equations_of(std::make_shared<FileMachine>(automaton_), version); }
  Equations timed_termination() const override {
    return equations_of(std::make_shared<FileMachine>(automaton_), version, TimeKept::distribution);
  }

  Equations product(const std::vector<Atom>& atoms, Monitor& monitor) const override {
    const Labelling labelling = label(atoms);
    const auto letters = [labelling](Control at) { return labelling.at(at.state, at.symbol); };
    return equations_of(
        monitored(std::make_shared<FileMachine>(automaton_), letters, labelling.done, labelling.stuck, monitor),
        version);
  }

 private:
  std::vector<const Names*> sorts() const override { return {&automaton_->states, &automaton_->symbols}; }

  Run run(const Labelling* labelling, Random& random, std::size_t max_steps) const override {
    Run result;
    KeyTable nodes;  // a parent and a symbol
    Index node = nodes.insert({no_index, 0}).index, state = 0;
    std::vector<Index> memories{0};

    for (std::size_t step = 0; step < max_steps && result.end == Run::End::cut_short; ++step) {
      const Index symbol = nodes[node][1];
      if (labelling) result.trace.push_back({Role::inner, labelling->at(state, symbol)});
      const auto* option = automaton_->at({state, memories[node], symbol}).draw(random);
      const Operation operation = option ? option->action : Operation{Op::lose};
      if (option) result.time += option->coefficient.steps.approximate();
      state = operation.state;
      if (operation.kind == Op::terminate) result.end = Run::End::terminated;
      if (operation.kind == Op::lose) result.end = Run::End::stuck;
      if (operation.kind == Op::up || operation.kind == Op::down) {
        memories[node] = operation.memory;
        node = operation.kind == Op::up ? nodes.insert({node, operation.direction}).index : nodes[node][0];
        memories.resize(nodes.size());
      }
    }
    return result;
  }

  SharedTreeStack automaton_;
};

}  // namespace

std::unique_ptr<RecursiveModel> model_of(TreeStack automaton) {
  return std::make_unique<TreeStackModel>(std::move(automaton));
}

}  // namespace surely::ptsv
