// The `let` bindings of a file, and the weights of its rules: valued, checked, and grouped into distributions.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "models/model.hpp"
#include "models/text/arithmetic.hpp"

namespace surely::ptsv {

class Weights {
 public:
  Weights(SharedSource source, const Settings& settings) : source_(std::move(source)), settings_(settings) {}

  void bind(const std::string& name, const Arithmetic& value);
  void check_settings() const;  // once all are bound
  bool binds(const std::string& name) const { return values_.contains(name); }

  // The coefficient of each weight, and last that of the probability which is lost. `owner` names them in messages.
  std::vector<Coefficient> distribution(const std::vector<Arithmetic>& weights, const std::string& owner);
  Rational score(const Arithmetic& score);

 private:
  Rational value(const Arithmetic& expression) const;
  std::vector<std::string> names() const;

  SharedSource source_;
  const Settings& settings_;
  std::map<std::string, Rational> values_;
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

  Choice<Action> weigh(Weights& valuer, const std::string& owner) const {
    if (actions.empty()) return {};
    const std::vector<Coefficient> coefficients = valuer.distribution(weights, owner);
    Choice<Action> choice{{}, coefficients.back()};
    for (std::size_t i = 0; i < actions.size(); ++i) {
      if (!coefficients[i].weight.is_zero()) choice.options.push_back({coefficients[i], actions[i]});
    }
    return choice;
  }
};

}  // namespace surely::ptsv
