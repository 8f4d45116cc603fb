// Writes a subformula back, with F and G where they fit.
#include <fmt/core.h>

#include <array>

#include "models/logic/temporal/formula.hpp"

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

}  // namespace

std::string text_of(const Formula& formula, Index part) { return written(formula, part, 0); }

}  // namespace surely
