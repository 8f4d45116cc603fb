// A pushdown automaton as a tree-stack machine of restriction 1 (Remark 2.4 of Li, Murawski and Ong, 2022). A node
// stands for the popping of one symbol: it picks a rule, and pops each symbol of its word in a child of its own.
#include <fmt/core.h>

#include <map>

#include "models/languages/common/machines/pushdown.hpp"

namespace surely::machines {
namespace {

class PushdownMachine : public Machine {
 public:
  explicit PushdownMachine(std::shared_ptr<const Pushdown> automaton)
      : automaton_(std::move(automaton)), root_(automaton_->symbols.size()), first_picked_(automaton_->states.size()) {
    for (const Pushdown::Rules& rules : automaton_->rules) {
      for (const auto& option : rules.choice.options) add_rewrite(option.action);
    }
    add_rewrite(bottom_);
  }

  Control start() override { return {picked(bottom_), 0, root_}; }
  Index symbol_of(Index direction) const override { return directions_[direction][0]; }

  std::vector<Transition> transitions(Control at) override {
    if (at.memory != 0) return {{{}, go_on(at.memory - 1, at.state, at.symbol)}};
    if (at.state >= first_picked_) {
      const Index stage = at.state - first_picked_;
      return {{{}, go_on(stage, stages_[stage].rewrite->state, at.symbol)}};
    }
    const Choice<Pushdown::Rewrite>& choice = automaton_->at(at.state, at.symbol).choice;
    std::vector<Transition> result;
    for (const auto& [coefficient, rewrite] : choice.options) {
      result.push_back({coefficient, {Op::stay, picked(rewrite)}});
      result.back().coefficient.steps = 1;
    }
    if (!choice.lost.weight.is_zero()) result.push_back({choice.lost, {Op::lose}});
    return result;
  }

  std::string state_name(Index state) const override {
    return state < first_picked_ ? automaton_->states[state] : rule_name(state - first_picked_);
  }
  std::string memory_name(Index memory) const override {
    if (memory == 0 || memory > stages_.size()) return memory == 0 ? "new" : "popped";
    return fmt::format("{} after {}", rule_name(memory - 1), stages_[memory - 1].popped);
  }
  std::string symbol_name(Index symbol) const override {
    return symbol == root_ ? "root" : automaton_->symbols[symbol];
  }

 private:
  using Op = Operation::Kind;

  // A rule of whose word some symbols are popped. Memory i + 1 holds stage i.
  struct Stage {
    const Pushdown::Rewrite* rewrite;
    Index rule, popped;
    Index direction;  // of the next symbol
  };

  void add_rewrite(const Pushdown::Rewrite& rewrite) {
    first_stages_[&rewrite] = static_cast<Index>(stages_.size());
    const auto rule = static_cast<Index>(first_stages_.size());
    std::map<Index, Index> repeats;
    Index popped = 0;
    for (const Index symbol : rewrite.word) {
      stages_.push_back({&rewrite, rule, popped++, directions_.insert({symbol, repeats[symbol]++}).index});
    }
    stages_.push_back({&rewrite, rule, popped, no_index});
  }

  Index picked(const Pushdown::Rewrite& rewrite) const { return first_picked_ + first_stages_.at(&rewrite); }
  std::string rule_name(Index stage) const {
    return stages_[stage].rewrite == &bottom_ ? "start" : fmt::format("rule{}", stages_[stage].rule);
  }

  Operation go_on(Index stage, Index state, Index symbol) const {
    if (stages_[stage].direction != no_index) return {Op::up, state, stage + 2, stages_[stage].direction};
    if (symbol == root_) return {Op::terminate};
    return {.kind = Op::down, .state = state, .memory = static_cast<Index>(stages_.size() + 1), .is_last = true};
  }

  std::shared_ptr<const Pushdown> automaton_;
  const Index root_, first_picked_;  // a symbol and the first of the states that the automaton lacks
  const Pushdown::Rewrite bottom_{0, {automaton_->start}};
  std::vector<Stage> stages_;
  std::map<const Pushdown::Rewrite*, Index> first_stages_;
  KeyTable directions_;  // a symbol, and how often it came before in its word
};

}  // namespace

SharedMachine machine_of(std::shared_ptr<const Pushdown> automaton) {
  return std::make_shared<PushdownMachine>(std::move(automaton));
}

}  // namespace surely::machines
