#include "models/logic/automata/omega.hpp"

#include <fmt/core.h>

#include "models/logic/automata/safra.hpp"

namespace surely {
namespace {

using Transition = OmegaAutomaton::Transition;

// The marks that must all recur, if that is what the condition says. No transition has the mark that stands for `f`.
std::optional<Marks> buchi_sets(const OmegaAutomaton& automaton) {
  Marks sets;
  for (std::vector<Index> open{automaton.accepted}; !open.empty();) {
    const Subformula part = automaton.acceptance[take_last(open)];
    if (part.op == Operator::conjunction) {
      open.insert(open.end(), {part.left, part.right});
    } else if (part.op == Operator::atom) {
      sets.set(part.left);
    } else if (part.op == Operator::negation && automaton.acceptance[part.left].op == Operator::truth) {
      sets.set(OmegaAutomaton::max_marks);
    } else if (part.op != Operator::truth) {
      return {};
    }
  }
  return sets;
}

// A state is one of the automaton's with the set that it waits for.
class Degeneralised : public BuchiAutomaton {
 public:
  Degeneralised(OmegaAutomaton automaton, const Marks& sets) : automaton_(std::move(automaton)) {
    for (Index mark = 0; mark < sets.size(); ++mark) {
      if (sets[mark]) sets_.push_back(mark);
    }
  }

  std::vector<Index> initial() override {
    std::vector<Index> result;
    for (const auto& start : automaton_.starts) result.push_back(states_.insert({start.state, 0}).index);
    return result;
  }

  void successors(Index state, Valuation atoms, std::vector<Successor>& result) override {
    const Index from = states_[state][0], level = states_[state][1];
    const std::vector<bool>& enabled = automaton_.guards.truths(atoms);
    std::vector<Index> missed;
    for (const Transition& transition : automaton_.transitions[from]) {
      if (!enabled[transition.guard]) continue;
      missed.clear();
      for (Index i = 0; i < sets_.size(); ++i) {
        if (!transition.marks[sets_[i]]) missed.push_back(i);
      }
      const auto [next, accepting] = next_level(level, missed);
      result.push_back({states_.insert({transition.target, next}).index, accepting});
    }
  }

 private:
  OmegaAutomaton automaton_;
  std::vector<Index> sets_;
  KeyTable states_;
};

class Deterministic : public Monitor {
 public:
  explicit Deterministic(OmegaAutomaton automaton) : automaton_(std::move(automaton)) {
    for (const auto& start : automaton_.starts) {
      if (start.state != automaton_.starts[0].state) refuse_choice(start.offset, "this is a second initial state");
    }
  }

  Index initial() override { return automaton_.starts.empty() ? sink() : automaton_.starts[0].state; }

  Step step(Index state, Valuation atoms) override {
    const Transition* taken =
        state == sink() ? nullptr : taken_.get(state, 0, atoms, [&] { return find(state, atoms); });
    return taken ? Step{taken->target, taken->marks} : Step{sink(), Marks().set(OmegaAutomaton::max_marks)};
  }

  bool accepts(const Marks& recurring) const override {
    return !recurring[OmegaAutomaton::max_marks] &&
           automaton_.acceptance.evaluate([&](Index mark) { return recurring[mark]; })[automaton_.accepted];
  }

 private:
  Index sink() const { return static_cast<Index>(automaton_.transitions.size()); }

  const Transition* find(Index state, Valuation atoms) {
    const std::vector<bool>& enabled = automaton_.guards.truths(atoms);
    const Transition* found = nullptr;
    for (const Transition& transition : automaton_.transitions[state]) {
      if (!enabled[transition.guard]) continue;
      if (found && (found->target != transition.target || found->marks != transition.marks)) {
        refuse_choice(transition.offset, fmt::format("this edge and the one on line {} can both be taken",
                                                     automaton_.source->place(found->offset).line));
      }
      found = &transition;
    }
    return found;
  }

  [[noreturn]] void refuse_choice(Offset offset, const std::string& cause) const {
    automaton_.source->fail(offset, cause + ", but only Buchi and generalised Buchi automata may be nondeterministic");
  }

  OmegaAutomaton automaton_;
  Memo<const Transition*> taken_;
};

}  // namespace

std::unique_ptr<Monitor> monitor_of(OmegaAutomaton automaton) {
  if (const auto sets = buchi_sets(automaton)) {
    return determinise(std::make_unique<Degeneralised>(std::move(automaton), *sets));
  }
  return std::make_unique<Deterministic>(std::move(automaton));
}

}  // namespace surely
