// Boolean expressions over numbered variables, sharing their parts: the guards of an automaton, or its acceptance.
#pragma once

#include <functional>

#include "models/logic/automata/memo.hpp"
#include "models/logic/temporal/formula.hpp"

namespace surely {

class Conditions {
 public:
  // The operator is a Boolean one. An atom's `left` is its variable.
  Index make(Operator op, Index left = no_index, Index right = no_index) {
    ensure(is_boolean(op), "a condition has no temporal operator");
    const auto [index, is_new] = known_.insert({static_cast<Index>(op), left, right});
    if (is_new) parts_.push_back({op, left, right});
    return index;
  }

  Index constant(bool value) {
    const Index truth = make(Operator::truth);
    return value ? truth : make(Operator::negation, truth);
  }

  const Subformula& operator[](Index condition) const { return parts_[condition]; }

  // The truth of every condition.
  std::vector<bool> evaluate(const std::function<bool(Index)>& variable) const {
    std::vector<bool> holds;
    for (const Subformula& part : parts_)
      holds.push_back(part.op == Operator::atom ? variable(part.left) : truth_of(part, holds));
    return holds;
  }

  // The same with atoms for variables, remembered; valid until the next call. Make no conditions after it.
  const std::vector<bool>& truths(Valuation atoms) {
    return truths_.get(0, 0, atoms, [&] { return evaluate([&](Index atom) { return (atoms >> atom & 1) != 0; }); });
  }

 private:
  KeyTable known_;
  std::vector<Subformula> parts_;
  Memo<std::vector<bool>> truths_;
};

}  // namespace surely
