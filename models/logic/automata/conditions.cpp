#include "models/logic/automata/conditions.hpp"

namespace surely {

Index Conditions::make(Operator op, Index left, Index right) {
  ensure(is_boolean(op), "a condition has no temporal operator");
  const auto [index, is_new] = known_.insert({static_cast<Index>(op), left, right});
  if (is_new) parts_.push_back({op, left, right});
  return index;
}

Index Conditions::constant(bool value) {
  const Index truth = make(Operator::truth);
  return value ? truth : make(Operator::negation, truth);
}

std::vector<bool> Conditions::evaluate(const std::function<bool(Index)>& variable) const {
  std::vector<bool> holds;
  const auto value = [&](const Subformula& part) -> bool {
    switch (part.op) {
      case Operator::atom:
        return variable(part.left);
      case Operator::negation:
        return !holds[part.left];
      case Operator::conjunction:
        return holds[part.left] && holds[part.right];
      case Operator::disjunction:
        return holds[part.left] || holds[part.right];
      case Operator::exclusive_or:
        return holds[part.left] != holds[part.right];
      default:
        return true;
    }
  };
  for (const Subformula& part : parts_) holds.push_back(value(part));
  return holds;
}

const std::vector<bool>& Conditions::truths(Valuation atoms) {
  return truths_.get(0, 0, atoms, [&] { return evaluate([&](Index atom) { return (atoms >> atom & 1) != 0; }); });
}

}  // namespace surely
