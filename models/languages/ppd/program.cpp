#include "models/languages/ppd/program.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace surely::delays {

bool Expression::reads(Index variable) const {
  return std::ranges::any_of(code,
                             [&](const Step& step) { return step.op == Op::variable && step.operand == variable; });
}

bool Expression::can_fail() const {
  bool fails = false;
  using Literal = std::optional<Rational>;
  fold<Literal>([&](const Step& step, std::span<Literal> operands) -> Literal {
    const auto is_natural = [&](std::size_t i) {
      return operands[i] && operands[i]->is_integer() && *operands[i] >= 0;
    };
    if (step.op == Op::literal) return step.value;
    if (step.op == Op::negate && operands[0]) return -*operands[0];

    if (step.op >= Op::divide && step.op <= Op::remainder) fails |= !operands[1] || operands[1]->is_zero();
    if (step.op == Op::power || step.op == Op::shift_left || step.op == Op::shift_right) fails |= !is_natural(1);
    if (step.op == Op::uniform) fails |= !operands[0] || !operands[1] || *operands[0] > *operands[1];
    if (step.op == Op::binomial) fails |= !is_natural(0) || !operands[1] || *operands[1] < 0 || *operands[1] > 1;
    fails |= (step.op >= Op::whole && step.op <= Op::success) || (step.op == Op::mix && step.operand == no_index);
    if (step.op == Op::exact_divide && operands[0] && !fails) return *operands[0] / *operands[1];
    return {};
  });
  return fails;
}

bool Program::has(Instruction::Kind kind) const {
  return std::ranges::any_of(code, [&](const Instruction& instruction) { return instruction.kind == kind; });
}

std::vector<bool> Program::loop_heads() const {
  std::vector<bool> heads(code.size());
  for (Index position = 0; position < code.size(); ++position) {
    if (code[position].has_target() && code[position].target <= position) heads[code[position].target] = true;
  }
  return heads;
}

void Program::require_no_parameters() const {
  if (parameters.empty()) return;
  const Parameter& first = parameters.front();
  source->fail(first.offset, fmt::format("the parameter '{}' has no value", first.name),
               {fmt::format("fix it with --set {}=VALUE, or ask `surely regions` about all its values", first.name)});
}

}  // namespace surely::delays
