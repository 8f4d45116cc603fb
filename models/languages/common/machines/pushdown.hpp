// Probabilistic pushdown automata. A pBPA is one with a single state, which has the empty name.
#pragma once

#include "models/languages/common/automaton_model.hpp"
#include "models/languages/common/machines/machine.hpp"

namespace surely::machines {

struct Pushdown {
  struct Rewrite {
    Index state;
    std::vector<Index> word;  // replaces the top symbol; its first symbol becomes the top
  };
  struct Rules {
    Choice<Rewrite> choice;
    Offset place = no_index;
  };

  std::string language;
  SharedSource source;
  Sort states{"state"}, symbols{"stack symbol"};  // the run starts in the first state
  Index start = 0;                                // with this symbol
  KeyTable heads;                                 // the pairs of a state and a symbol that have rules
  std::vector<Rules> rules;

  bool has_states() const { return !states[0].empty(); }
  const Rules& at(Index state, Index symbol) const;  // for a run that is there; warns of a name without rules
  std::string describe(Index state, Index symbol) const;
};

class PushdownModel : public AutomatonModel {
 public:
  explicit PushdownModel(Pushdown automaton) : automaton_(std::make_shared<Pushdown>(std::move(automaton))) {}

  std::string language() const override { return automaton_->language; }
  Equations termination() const override;
  std::optional<Chain> observed(const std::vector<Atom>& atoms) const override;
  std::optional<std::string> tree_stack() const override;

 private:
  std::vector<const Names*> sorts() const override { return {&automaton_->states, &automaton_->symbols}; }
  Run run(const Labelling* labelling, Random& random, std::size_t max_steps) const override;

  std::shared_ptr<const Pushdown> automaton_;
};

SharedMachine machine_of(std::shared_ptr<const Pushdown> automaton);

}  // namespace surely::machines
