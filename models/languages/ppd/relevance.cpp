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
    if (op == Op::binomial || (op >= Op::whole && op <= Op::success)) return true;
    if (op == Op::mix && code[i].operand == no_index) return true;
    if (op >= Op::divide && op <= Op::power && !is_literal(i - 1)) return true;
    if (op == Op::uniform && !(is_literal(i - 1) && is_literal(i - 2))) return true;
  }
  return false;
}

void add_variables_of(const Expression& expression, std::vector<Index>& variables) {
  for (const Expression::Step& step : expression.code) {
    if (step.op == Op::variable) variables.push_back(step.operand);
  }
}

}  // namespace

// Where variables are read from outside the program, and which expressions count though their value is not used.
struct Relevance::Reads {
  std::vector<Index> at_choices = {}, at_end = {}, everywhere = {};
  std::function<bool(const Instruction&)> counts = {};
};

Relevance::Relevance(const Program& program, const std::vector<Index>& watched) {
  solve(program, {.at_choices = watched, .counts = [](const Instruction& instruction) {
                    return instruction.kind != Kind::tick && is_delicate(instruction.expression);
                  }});
}

Relevance::Relevance(const Program& program, const Interest& interest) {
  Reads reads{.counts = [&](const Instruction& instruction) {
    return instruction.kind == Kind::tick ? interest.costs : instruction.expression.can_fail();
  }};
  for (const Expression& atom : interest.everywhere) add_variables_of(atom, reads.everywhere);
  if (interest.at_end) add_variables_of(*interest.at_end, reads.at_end);
  solve(program, reads);
}

void Relevance::solve(const Program& program, const Reads& reads) {
  std::vector<Index> returns;
  for (const Instruction& instruction : program.code) {
    const bool has_use = instruction.kind == Kind::test || instruction.kind == Kind::observe;
    if (instruction.kind == Kind::call) returns.push_back(static_cast<Index>(is_needed_.size() + 1));
    is_needed_.push_back(has_use || (!instruction.expression.code.empty() && reads.counts(instruction)));
  }

  constexpr std::size_t most_words = std::size_t{1} << 20;
  const std::size_t words = program.variables.size() / 64 + 1;
  if (words * program.code.size() <= most_words) sets_.assign(program.code.size(), Set(words));

  // The sets only grow, up to the least fixed point.
  for (bool changed = true; std::exchange(changed, false);) {
    for (auto position = static_cast<Index>(program.code.size()); position-- > 0;) {
      const Instruction& instruction = program.code[position];
      const bool assigns = instruction.kind == Kind::assign;
      if (assigns && matters(position + 1, instruction.operand)) is_needed_[position] = true;
      if (sets_.empty()) continue;

      Set set = after(program, position, returns);
      if (assigns) set[instruction.operand / 64] &= ~(std::uint64_t{1} << (instruction.operand % 64));
      std::vector<Index> read = reads.everywhere;
      if (is_needed_[position]) add_variables_of(instruction.expression, read);
      if (instruction.kind == Kind::choose) std::ranges::copy(reads.at_choices, std::back_inserter(read));
      if (instruction.kind == Kind::stop) std::ranges::copy(reads.at_end, std::back_inserter(read));
      for (const Index variable : read) set[variable / 64] |= std::uint64_t{1} << (variable % 64);

      changed |= set != sets_[position];
      sets_[position] = std::move(set);
    }
  }
}

// A call hands the globals to its procedure, and keeps the locals. A procedure may return to any call.
Relevance::Set Relevance::after(const Program& program, Index position, const std::vector<Index>& returns) const {
  const Instruction& instruction = program.code[position];
  Set set(sets_[position].size());
  const auto add_all = [&](Index next) {
    for (std::size_t word = 0; word < set.size(); ++word) set[word] |= sets_[next][word];
  };
  const auto add_some = [&](Index next, bool locals) {
    for (Index variable = 0; variable < program.types.size(); ++variable) {
      if (program.types[variable].is_local == locals && matters(next, variable))
        set[variable / 64] |= std::uint64_t{1} << (variable % 64);
    }
  };

  if (instruction.kind == Kind::call) {
    add_some(instruction.target, false);
    add_some(position + 1, true);
  } else if (instruction.kind == Kind::leave) {
    for (const Index next : returns) add_some(next, false);
  } else if (instruction.kind != Kind::stop) {
    if (instruction.has_target()) add_all(instruction.target);
    if (instruction.kind != Kind::jump) add_all(position + 1);
  }
  return set;
}

}  // namespace surely::delays
