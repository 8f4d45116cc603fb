// Runs a labelled automaton on an explicit stack, move by move.
#include "models/languages/labelled/automaton.hpp"

namespace surely::labelled {
namespace {

class Runner {
 public:
  Runner(const Automaton& automaton, const Labelling* labelling, Random& random)
      : automaton_(automaton), labelling_(labelling), random_(random), state_(automaton.initial) {}

  Run run(std::size_t max_steps) {
    while (!has_ended(state_) && (is_popping() || run_.time < static_cast<double>(max_steps))) {
      automaton_.is_visibly_pushdown ? visibly_pushdown_move() : operator_precedence_move();
    }
    if (has_ended(state_)) run_.end = state_ == done ? Run::End::terminated : Run::End::stuck;
    return std::move(run_);
  }

 private:
  struct Pushed {
    Index symbol;  // in an operator precedence automaton, the state that pushed it
    Index kind;
  };

  Index top_kind() const { return stack_.empty() ? empty_stack : stack_.back().kind; }
  bool is_popping() const {
    return !automaton_.is_visibly_pushdown && automaton_.precedence(top_kind(), state_) == Precedence::takes;
  }

  void show(Role role) {
    run_.time += role != Role::unwinds;
    if (labelling_)
      run_.trace.push_back(role == Role::unwinds ? Letter{role} : automaton_.letter(*labelling_, role, state_));
  }

  Index apply(Action action, Index top = any_top) {
    const Target target = automaton_.rule(action, state_, top).choice.draw(random_)->action;
    state_ = target.state;
    return target.symbol;
  }

  void visibly_pushdown_move() {
    const Index kind = automaton_.states[state_].kind;
    const auto action = static_cast<Action>(kind);
    if (action == Action::call) {
      show(Role::opens);
      stack_.push_back({apply(action), kind});
    } else if (action == Action::ret && !stack_.empty()) {
      show(Role::closes);
      apply(action, take_last(stack_).symbol);
    } else {
      show(Role::inner);
      apply(action, action == Action::ret ? empty_stack : any_top);
    }
  }

  void operator_precedence_move() {
    const Index kind = automaton_.states[state_].kind;
    if (is_popping()) {
      if (!automaton_.is_final(top_kind())) show(Role::unwinds);
      apply(Action::pop, take_last(stack_).symbol);
    } else if (automaton_.precedence(top_kind(), state_) == Precedence::yields) {
      show(automaton_.is_final(kind) ? Role::inner : Role::opens);
      stack_.push_back({state_, kind});
      apply(Action::push);
    } else {
      show(automaton_.is_final(kind) ? Role::closes : Role::inner);
      stack_.back().kind = kind;
      apply(Action::shift);
    }
  }

  const Automaton& automaton_;
  const Labelling* labelling_;
  Random& random_;
  Index state_;
  std::vector<Pushed> stack_;
  Run run_;
};

}  // namespace

Run simulate(const Automaton& automaton, const Labelling* labelling, Random& random, std::size_t max_steps) {
  return Runner(automaton, labelling, random).run(max_steps);
}

}  // namespace surely::labelled
