// The rules of one source in an automaton, as they are read and once they are weighed.
#pragma once

#include <string>
#include <vector>

#include "models/languages/common/weights.hpp"

namespace surely {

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

}  // namespace surely
