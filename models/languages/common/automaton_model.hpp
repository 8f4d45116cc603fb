// What automata and schemes share: weighed rules, atoms that are names, and runs that end in `done` or `stuck`.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "models/languages/common/weights.hpp"
#include "models/logic/model.hpp"
#include "models/text/declarations.hpp"

namespace surely {

// The states, the memories or the stack symbols of an automaton. They are not declared, so a slip makes a new one.
struct Sort : Names {
  using Names::Names;

  std::set<Index> with_rules;  // those that stand on the left of some rule

  // For a name that a run has met where no rule applies. A state that is entered only at the end is never so met.
  void warn_if_without_rules(const Source& source, Index name) const;
};

// What may happen at one source. Every weight is positive; with `lost` they sum to 1.
template <class Action>
struct Choice {
  struct Option {
    Coefficient coefficient;
    Action action;
  };

  std::vector<Option> options;
  Coefficient lost;

  // For simulators. Null if the probability is lost.
  const Option* draw(Random& random) const {
    double rest = std::uniform_real_distribution<double>()(random);
    for (const Option& option : options) {
      if ((rest -= option.coefficient.weight.approximate()) < 0) return &option;
    }
    return lost.weight.is_zero() ? &options.back() : nullptr;
  }
};

// The rules of one source as they are read.
template <class Action>
struct Alternatives {
  std::vector<Arithmetic> weights;
  std::vector<Action> actions;

  void add(Arithmetic weight, Action action) {
    weights.push_back(std::move(weight));
    actions.push_back(std::move(action));
  }

  Choice<Action> weigh(const Weights& valuer, const std::string& owner) const {
    if (actions.empty()) return {};
    const std::vector<Coefficient> coefficients = valuer.lossy_distribution(weights, owner);
    Choice<Action> choice{{}, coefficients.back()};
    for (std::size_t i = 0; i < actions.size(); ++i) {
      if (!coefficients[i].weight.is_zero()) choice.options.push_back({coefficients[i], actions[i]});
    }
    return choice;
  }
};

// Which atoms hold where. An atom holds wherever something of its name is current.
struct Labelling {
  std::vector<std::vector<Valuation>> of_name;  // by sort, and then by number
  Valuation done = 0, stuck = 0;

  Valuation at(Index state, Index symbol) const { return of_name[0][state] | of_name[1][symbol]; }
};

class AutomatonModel : public RecursiveModel {
 public:
  Meanings meanings(const std::string& name) const override;
  Simulator simulator(const std::vector<Atom>& atoms) const override;

 protected:
  Labelling label(const std::vector<Atom>& atoms) const;

  // The names that atoms may have, such as the states and the stack symbols.
  virtual std::vector<const Names*> sorts() const = 0;
  // With a labelling, the run has a trace, without the letter that repeats after its end.
  virtual Run run(const Labelling* labelling, Random& random, std::size_t max_steps) const = 0;
};

}  // namespace surely
