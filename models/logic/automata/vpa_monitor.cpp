// Both kinds of visibly pushdown automaton become stair-parity monitors: each letter is marked with the priority of
// the state that reads it.
#include <fmt/core.h>

#include <map>

#include "models/logic/automata/safra.hpp"
#include "models/logic/automata/vpa.hpp"

namespace surely {
namespace {

class StairMonitor : public FrameMonitor {
 public:
  explicit StairMonitor(Vpa automaton) : automaton_(std::move(automaton)) {}

  Monitor::Step read(Index state, Letter letter) final {
    if (letter.role == Role::closes || letter.role == Role::unwinds) {
      const auto remember = [&] {
        ended_.emplace_back(summary(state), letter);
        return static_cast<Index>(ended_.size() - 1);
      };
      return {endings_.get(static_cast<Index>(letter.role), summary(state), letter.atoms, remember), {}};
    }

    const auto make = [&] { return advance(state, letter); };
    return {steps_.get(static_cast<Index>(letter.role), state, letter.atoms, make), Marks().set(priority(state))};
  }

  Index resume(Index before, Valuation opening, Index handed) final {
    const auto make = [&] { return skip(before, opening, ended_[handed].first, ended_[handed].second); };
    return returns_.get(before, handed, opening, make);
  }

  bool accepts(const Marks& recurring) const final { return least_mark_is_even(recurring); }
  bool steps_only() const final { return true; }

 protected:
  virtual Index priority(Index state) const = 0;
  virtual Index summary(Index state) const = 0;  // all that matters of a state once its frame ends
  virtual Index advance(Index state, Letter letter) = 0;
  virtual Index skip(Index before, Valuation opening, Index inside, Letter closing) = 0;

  Vpa automaton_;

 private:
  std::vector<std::pair<Index, Letter>> ended_;
  Memo<Index> steps_, endings_, returns_;
};

class DeterministicVpa final : public StairMonitor {
 public:
  using StairMonitor::StairMonitor;

  Index initial() override { return automaton_.initial[0]; }

 private:
  static constexpr Index sink = no_index;

  Index priority(Index state) const override { return state == sink ? 1 : automaton_.states[state].priority; }
  Index summary(Index state) const override { return state; }
  Index advance(Index state, Letter letter) override { return only(state, letter).target; }
  Index skip(Index before, Valuation opening, Index inside, Letter closing) override {
    return only(inside, closing, only(before, {Role::opens, opening}).symbol).target;
  }

  Vpa::Transition only(Index state, Letter letter, Index top = no_index) {
    const std::vector<Vpa::Transition> found =
        state == sink ? std::vector<Vpa::Transition>() : automaton_.enabled(state, letter, top);
    for (const Vpa::Transition& other : found) {
      if (other.target == found[0].target && (letter.role != Role::opens || other.symbol == found[0].symbol)) continue;
      const Source& source = *automaton_.source;
      source.fail(other.offset, fmt::format("this transition and the one on line {} can both be taken, but a "
                                            "stair-parity automaton is deterministic",
                                            source.place(found[0].offset).line));
    }
    return found.empty() ? Vpa::Transition{0, sink, no_index, 0} : found[0];
  }
};

// Loeding, Madhusudan and Serre, Visibly Pushdown Games (2004). From step to step a Buchi automaton reads one letter or
// a whole frame, so a Safra tree can follow it there if each frame is summarised: which states lead to which, and
// whether through an accepting one. Within a frame the tree goes on as if the frame never ended.
class DeterminisedVpa final : public StairMonitor {
 public:
  using StairMonitor::StairMonitor;

  Index initial() override { return state_of({trees_.plant(automaton_.initial), SafraTrees::idle_priority}, {}); }

 private:
  // From a state at the start of the frame to one now: whether some way passes an accepting state.
  using Summary = std::map<std::pair<Index, Index>, bool>;

  Index tree(Index state) const { return states_[state][0]; }
  Index priority(Index state) const override { return states_[state][1]; }
  Index summary(Index state) const override { return states_[state][2]; }

  Index state_of(SafraTrees::Step step, const Summary& ways) {
    std::vector<Index> key;
    for (const auto& [ends, accepting] : ways) key.insert(key.end(), {ends.first, ends.second, accepting});
    return states_.insert({step.tree, step.priority, summaries_.insert(key).index}).index;
  }

  Successor arrival(const Vpa::Transition& transition, bool accepted_already = false) const {
    return {transition.target, accepted_already || automaton_.states[transition.target].accepting};
  }

  Index follow(Index state, const SafraTrees::Relation& relation) {
    const KeyTable::Key old = summaries_[summary(state)];
    Summary ways;
    std::vector<Successor> successors;
    for (std::size_t i = 0; i < old.size(); i += 3) {
      successors.clear();
      relation(old[i + 1], successors);
      for (const Successor& next : successors) ways[{old[i], next.state}] |= next.accepting || old[i + 2];
    }
    return state_of(trees_.step(tree(state), relation), ways);
  }

  Index advance(Index state, Letter letter) override {
    const auto relation = [&](Index from, std::vector<Successor>& result) {
      for (const Vpa::Transition& transition : automaton_.enabled(from, letter)) result.push_back(arrival(transition));
    };
    if (letter.role == Role::inner) return follow(state, relation);

    // A new frame starts with the summary in which each state leads to itself.
    const SafraTrees::Step step = trees_.step(tree(state), relation);
    Summary identity;
    for (const Index entry : trees_.states(step.tree)) identity[{entry, entry}] = automaton_.states[entry].accepting;
    return state_of(step, identity);
  }

  Index skip(Index before, Valuation opening, Index inside, Letter closing) override {
    const KeyTable::Key ways = summaries_[inside];
    return follow(before, [&](Index from, std::vector<Successor>& result) {
      for (const Vpa::Transition& call : automaton_.enabled(from, {Role::opens, opening})) {
        for (std::size_t i = 0; i < ways.size(); i += 3) {
          if (ways[i] != call.target) continue;
          for (const Vpa::Transition& back : automaton_.enabled(ways[i + 1], closing, call.symbol))
            result.push_back(arrival(back, ways[i + 2]));
        }
      }
    });
  }

  SafraTrees trees_;
  KeyTable summaries_;  // triples; empty outside every frame
  KeyTable states_;     // a tree, the priority with which it was reached, and a summary
};

}  // namespace

std::vector<Vpa::Transition> Vpa::enabled(Index state, Letter letter, Index top) {
  const std::vector<bool>& holds = guards.truths(letter.atoms);
  std::vector<Transition> result;
  for (const Transition& transition : states[state].transitions[static_cast<Index>(letter.role)]) {
    const bool fits = letter.role == Role::opens || transition.symbol == no_index || transition.symbol == top;
    if (fits && holds[transition.guard]) result.push_back(transition);
  }
  if (letter.role == Role::unwinds && result.empty()) result.push_back({0, state, no_index, 0});
  return result;
}

std::unique_ptr<FrameMonitor> monitor_of(Vpa automaton) {
  if (automaton.is_buchi) return std::make_unique<DeterminisedVpa>(std::move(automaton));
  return std::make_unique<DeterministicVpa>(std::move(automaton));
}

}  // namespace surely
