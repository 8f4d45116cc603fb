// The rewriting that with_merged_untils does.
#include "models/logic/temporal/formula_builder.hpp"

namespace surely {
namespace {

class Merger : FormulaBuilder {
 public:
  explicit Merger(Version version) : reach_(version < 3 ? 1 : 128) {}

  Formula merge(const Formula& formula) {
    formula_ = formula;
    formula_.parts.clear();
    std::vector<Index> renamed;
    for (auto [op, left, right, offset] : formula.parts) {
      if (op != Operator::atom && left != no_index) left = renamed[left];
      if (right != no_index) right = renamed[right];
      const bool joins = op == Operator::conjunction || op == Operator::disjunction;
      renamed.push_back(joins                      ? junction(op, offset, left, right)
                        : op == Operator::negation ? negate(left, offset)
                                                   : make(op, offset, left, right));
    }
    formula_.root = renamed[formula.root];
    drop_unused();
    return std::move(formula_);
  }

 private:
  Index junction(Operator op, Offset at, Index left, Index right) {
    for (const auto& [list, single] : {std::pair(left, right), std::pair(right, left)}) {
      int reach = reach_;
      if (const Index both = merged_into(op, at, list, single, reach); both != no_index) return both;
    }
    return make(op, at, left, right);
  }

  // Looks among the operands of `list` for an until that `single` can join, at no more than `reach` parts.
  Index merged_into(Operator op, Offset at, Index list, Index single, int& reach) {
    if (reach-- <= 0) return no_index;

    // A conjunction of invariants is the negation of a disjunction of untils.
    const auto as_disjunct = [&](Index part) { return op == Operator::conjunction ? negate(part, at) : part; };
    const Index one_side = as_disjunct(list), other_side = as_disjunct(single);
    const Subformula first = formula_.parts[one_side], second = formula_.parts[other_side];
    if (second.op <= Operator::exclusive_or || second.right == no_index) return no_index;
    if (first.op == second.op && first.left == second.left) {
      const Index goal = make(Operator::disjunction, at, first.right, second.right);
      return as_disjunct(make(first.op, first.offset, first.left, goal));
    }

    const Subformula whole = formula_.parts[list];
    if (whole.op != op) return no_index;
    if (const Index right = merged_into(op, at, whole.right, single, reach); right != no_index)
      return make(op, whole.offset, whole.left, right);
    const Index left = merged_into(op, at, whole.left, single, reach);
    return left == no_index ? left : make(op, whole.offset, left, whole.right);
  }

  int reach_;
};

}  // namespace

Formula with_merged_untils(const Formula& formula, Version version) { return Merger(version).merge(formula); }

}  // namespace surely
