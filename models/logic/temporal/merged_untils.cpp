// The rewriting that with_merged_untils does.
#include "models/logic/temporal/formula_builder.hpp"

namespace surely {
namespace {

class Merger : FormulaBuilder {
 public:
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
    const auto as_disjunct = [&](Index part) { return op == Operator::conjunction ? negate(part, at) : part; };
    const Index one_side = as_disjunct(left), other_side = as_disjunct(right);
    const Subformula first = formula_.parts[one_side], second = formula_.parts[other_side];
    const bool is_until = first.op > Operator::exclusive_or && first.right != no_index;
    if (!is_until || first.op != second.op || first.left != second.left) return make(op, at, left, right);
    const Index goal = make(Operator::disjunction, at, first.right, second.right);
    return as_disjunct(make(first.op, first.offset, first.left, goal));
  }
};

}  // namespace

Formula with_merged_untils(const Formula& formula) { return Merger().merge(formula); }

}  // namespace surely
