#include "models/logic/temporal/formula.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace surely {
namespace {

constexpr std::size_t deepest = 12;
constexpr std::array<const char*, 18> operator_names{"T",   "",    "~",   "And", "Or", "Xor", "N",  "U",  "PNd",
                                                     "PNu", "XNd", "XNu", "Ud",  "Uu", "Na",  "Ua", "Nc", "Uc"};
static_assert(operator_names.size() == static_cast<std::size_t>(Operator::caller_until) + 1,
              "one for each, in their order");

bool is_eventually(const Formula& formula, const Subformula& part) {
  return part.op == Operator::until && formula.parts[part.left].op == Operator::truth;
}

// Writes a subformula back, with F and G where they fit.
std::string written(const Formula& formula, Index index, std::size_t depth) {
  const Subformula& part = formula.parts[index];
  const char* spelling = operator_names.at(static_cast<std::size_t>(part.op));
  const auto inner = [&](Index other) { return written(formula, other, depth + 1); };
  if (part.op == Operator::truth) return spelling;
  if (part.op == Operator::atom) return formula.atoms[part.left].text;
  if (depth == deepest) return "...";

  if (is_eventually(formula, part)) return "F " + inner(part.right);
  if (part.right != no_index)
    return fmt::format(fmt::runtime(depth ? "({} {} {})" : "{} {} {}"), inner(part.left), spelling, inner(part.right));
  const Subformula& operand = formula.parts[part.left];
  if (part.op == Operator::negation && is_eventually(formula, operand) &&
      formula.parts[operand.right].op == Operator::negation) {
    return "G " + inner(formula.parts[operand.right].left);
  }
  return fmt::format("{} {}", spelling, inner(part.left));
}

class UntilMerger : FormulaBuilder {
 public:
  explicit UntilMerger(Version version) : reach_(version < 3 ? 1 : 128) {}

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
    if (is_boolean(second.op) || second.right == no_index) return no_index;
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

Formula with_merged_untils(const Formula& formula, Version version) { return UntilMerger(version).merge(formula); }

std::string text_of(const Formula& formula, Index part) { return written(formula, part, 0); }

Index intern_atom(std::vector<Atom>& atoms, Atom atom) {
  const auto is_same = [&](const Atom& other) { return other.text == atom.text && other.is_own == atom.is_own; };
  const auto index = static_cast<Index>(std::ranges::find_if(atoms, is_same) - atoms.begin());
  if (index == max_atoms) {
    atom.source->fail(atom.offset, fmt::format("this property has more than the limit of {} atoms", max_atoms));
  }
  if (index == atoms.size()) atoms.push_back(std::move(atom));
  return index;
}

}  // namespace surely
