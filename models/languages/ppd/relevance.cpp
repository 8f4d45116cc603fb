#include "models/languages/ppd/relevance.hpp"

#include <algorithm>

namespace surely::delays {
namespace {

using Kind = Instruction::Kind;
using Op = Expression::Op;

// Whether the values of the variables can decide which draws are made, or whether the expression fails.
bool is_delicate(const Expression& expression) {
  const auto& code = expression.code;
  const auto is_literal = [&](std::size_t i) { return code[i].op == Op::literal; };
  for (std::size_t i = 0; i < code.size(); ++i) {
    const Op op = code[i].op;
    if (op == Op::jump_if_zero || op == Op::shift_left || op == Op::shift_right) return true;
    if ((op == Op::divide || op == Op::remainder) && !is_literal(i - 1)) return true;
    if (op == Op::uniform && !(is_literal(i - 1) && is_literal(i - 2))) return true;
  }
  return false;
}

}  // namespace

Relevance::Relevance(const Program& program, const std::vector<Index>& watched) {
  constexpr std::size_t most_words = std::size_t{1} << 20;
  const std::size_t words = program.variables.size() / 64 + 1;
  if (words * program.code.size() > most_words) return;

  // The sets only grow, up to the least fixed point.
  sets_.assign(program.code.size(), Set(words));
  for (bool changed = true; changed;) {
    changed = false;
    for (auto position = static_cast<Index>(program.code.size()); position-- > 0;) {
      Set set = before(program.code[position], position, watched);
      changed |= set != sets_[position];
      sets_[position] = std::move(set);
    }
  }
}

Relevance::Set Relevance::before(const Instruction& instruction, Index position,
                                 const std::vector<Index>& watched) const {
  const Kind kind = instruction.kind;
  if (kind == Kind::stop) return sets_[position];
  if (kind == Kind::jump) return sets_[instruction.target];

  Set set = sets_[position + 1];
  const auto insert = [&](Index variable) { set[variable / 64] |= std::uint64_t{1} << (variable % 64); };
  if (kind == Kind::test || kind == Kind::flip || kind == Kind::choose) {
    for (std::size_t word = 0; word < set.size(); ++word) set[word] |= sets_[instruction.target][word];
  }
  if (kind == Kind::choose) std::ranges::for_each(watched, insert);

  if (kind == Kind::assign) {
    set[instruction.operand / 64] &= ~(std::uint64_t{1} << (instruction.operand % 64));
    if (!matters(position + 1, instruction.operand) && !is_delicate(instruction.expression)) return set;
  }
  for (const Expression::Step& step : instruction.expression.code) {
    if (step.op == Op::variable) insert(step.operand);
  }
  return set;
}

}  // namespace surely::delays
