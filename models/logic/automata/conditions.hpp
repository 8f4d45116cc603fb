// Boolean expressions over numbered variables, sharing their parts: the guards of an automaton, or its acceptance.
#pragma once

#include <functional>

#include "models/logic/automata/memo.hpp"
#include "models/logic/temporal/formula.hpp"

namespace surely {

class Conditions {
 public:
  // The operator is a Boolean one. An atom's `left` is its variable.
  Index make(Operator op, Index left = no_index, Index right = no_index);
  Index constant(bool value);

  const Subformula& operator[](Index condition) const { return parts_[condition]; }

  // The truth of every condition.
  std::vector<bool> evaluate(const std::function<bool(Index variable)>& variable) const;
  // The same with atoms for variables, remembered; valid until the next call. Make no conditions after it.
  const std::vector<bool>& truths(Valuation atoms);

 private:
  KeyTable known_;
  std::vector<Subformula> parts_;
  Memo<std::vector<bool>> truths_;
};

inline bool is_boolean(Operator op) { return op <= Operator::exclusive_or; }

}  // namespace surely
