#include "models/logic/temporal/formula_builder.hpp"

namespace surely {

Index FormulaBuilder::make(Operator op, Offset offset, Index left, Index right) {
  const auto [index, is_new] = known_.insert({static_cast<Index>(op), left, right});
  if (is_new) formula_.parts.push_back({op, left, right, offset});
  return index;
}

Index FormulaBuilder::negate(Index part, Offset offset) {
  const Subformula operand = formula_.parts[part];
  return operand.op == Operator::negation ? operand.left : make(Operator::negation, offset, part);
}

void FormulaBuilder::drop_unused() {
  const auto for_each_operand = [](Subformula& part, const auto& visit) {
    if (part.op != Operator::atom && part.left != no_index) visit(part.left);
    if (part.right != no_index) visit(part.right);
  };
  std::vector<bool> used(formula_.parts.size());
  used[formula_.root] = true;
  for (Index i = formula_.root + 1; i-- > 0;) {
    if (used[i]) for_each_operand(formula_.parts[i], [&](Index operand) { used[operand] = true; });
  }
  std::vector<Subformula> kept;
  std::vector<Index> renamed;
  for (Index i = 0; i <= formula_.root; ++i) {
    renamed.push_back(static_cast<Index>(kept.size()));
    if (used[i])
      for_each_operand(kept.emplace_back(formula_.parts[i]), [&](Index& operand) { operand = renamed[operand]; });
  }
  formula_.root = renamed.back();
  formula_.parts = std::move(kept);
}

}  // namespace surely
