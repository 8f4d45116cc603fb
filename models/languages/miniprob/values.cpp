#include "models/languages/miniprob/values.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace surely::miniprob {
namespace {

__extension__ using Wide = __int128;  // holds every signed and every unsigned cell

Wide widened(Cell value, Type type) { return type.is_signed ? Wide{static_cast<std::int64_t>(value)} : Wide{value}; }

[[noreturn]] void fault(const Memory& memory, const Expressions& pool, const std::vector<Index>& about, Offset offset,
                        const std::string& cause) {
  std::vector<Index> variables;
  for (const Index expression : about) collect_variables(pool, expression, variables);
  throw Fault{offset, variables.empty() ? cause : cause + ", where " + memory.describe(variables)};
}

Cell divided(Op op, Wide a, Wide b) {
  if (op == Op::divide) return static_cast<Cell>(a / b);
  const Wide rest = a % b;
  return static_cast<Cell>(rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest);
}

}  // namespace

Cell& Memory::place(const Expressions& pool, Index target) const {
  const Expression& node = pool[target];
  if (node.op == Op::variable) return *cells(node);
  const Cell index = evaluate(pool, node.left);
  if (index >= node.length) {
    fault(*this, pool, {node.left}, node.offset,
          fmt::format("the index {} is outside '{}', which has {} element{}", pool[node.left].type.integer(index).str(),
                      scope[node.variable].name, node.length, node.length == 1 ? "" : "s"));
  }
  return cells(node)[index];
}

Cell Memory::evaluate(const Expressions& pool, Index expression) const {
  const Expression& node = pool[expression];
  switch (node.op) {
    case Op::constant:
      return node.constant;
    case Op::variable:
      return *cells(node);
    case Op::element:
      return place(pool, expression);
    case Op::negation:
      return !evaluate(pool, node.left);
    case Op::conjunction:
      return evaluate(pool, node.left) && evaluate(pool, node.right);
    case Op::disjunction:
      return evaluate(pool, node.left) || evaluate(pool, node.right);
    default:
      break;
  }
  const Cell a = node.operands.wrap(evaluate(pool, node.left));
  const Cell b = node.operands.wrap(evaluate(pool, node.right));
  const bool less = widened(a, node.operands) < widened(b, node.operands);
  switch (node.op) {
    case Op::add:
      return node.type.wrap(a + b);
    case Op::subtract:
      return node.type.wrap(a - b);
    case Op::multiply:
      return node.type.wrap(a * b);
    case Op::equal:
      return a == b;
    case Op::unequal:
      return a != b;
    case Op::less:
      return less;
    case Op::at_most:
      return less || a == b;
    case Op::greater:
      return !less && a != b;
    case Op::at_least:
      return !less;
    default:
      break;
  }
  if (b == 0) fault(*this, pool, {expression}, node.offset, "division by zero");
  return node.type.wrap(divided(node.op, widened(a, node.type), widened(b, node.type)));
}

std::string Memory::describe(std::vector<Index> variables) const {
  constexpr Index shown_elements = 16;
  std::ranges::sort(variables);
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  std::string text;
  for (const Index variable : variables) {
    const Declaration& declared = scope[variable];
    std::string values;
    for (Index i = 0; i < std::min(declared.cells(), shown_elements); ++i) {
      values += (i ? ", " : "") + declared.type.integer(cells(variable)[i]).str();
    }
    if (declared.length > shown_elements) values += ", ...";
    text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", declared.name,
                        declared.length ? "[" + values + "]" : values);
  }
  return text;
}

std::vector<Rational> probabilities(const Program& program, const Instruction& assignment, const Memory& memory) {
  const Expressions& pool = program.expressions;
  std::vector<Rational> result;
  std::vector<Index> read;
  Rational sum;
  for (const auto& [top, bottom, scale, free_formula] : assignment.weights) {
    const Integer numerator = memory.integer(pool, top);
    const Integer denominator = memory.integer(pool, bottom);
    if (denominator.sign() == 0)
      fault(memory, pool, {bottom}, pool[bottom].offset, "this weight's denominator is zero");
    const Rational& weight = result.emplace_back(Rational(numerator, denominator) * scale);
    if (weight.sign() < 0)
      fault(memory, pool, {top, bottom}, pool[top].offset, fmt::format("the weight {} is negative", weight.str()));
    sum += weight;
    read.insert(read.end(), {top, bottom});
  }
  if (sum > 1)
    fault(memory, pool, read, assignment.offset, fmt::format("the weights sum to {}, which is more than 1", sum.str()));
  result.push_back(1 - sum);
  return result;
}

std::vector<Coefficient> coefficients(const Program& program, const Instruction& assignment, const Memory& memory) {
  const std::vector<Rational> shares = probabilities(program, assignment, memory);
  const auto is_free = [](const Weight& weight) { return weight.free_formula.has_value(); };
  if (std::ranges::none_of(assignment.weights, is_free)) {
    std::vector<Coefficient> result;
    for (const Rational& share : shares) result.push_back({share});
    return result;
  }
  std::vector<Arithmetic> formulas;
  for (const Weight& weight : assignment.weights) {
    formulas.push_back(weight.free_formula.value_or(Arithmetic::constant(shares[formulas.size()], assignment.offset)));
  }
  return program.parameters->distribution(formulas, "this choice");
}

Range range_of(const Program& program, const Instruction& uniform, const Memory& memory) {
  const Expressions& pool = program.expressions;
  const auto end = [&](Index i) {
    return widened(memory.evaluate(pool, uniform.operands[i]), pool[uniform.operands[i]].type);
  };
  const Wide first = end(0);
  const Wide steps = end(1) - first - uniform.excludes_end;
  if (steps < 0 || steps > Wide{~Cell{0}}) {
    fault(memory, pool, uniform.operands, uniform.offset,
          fmt::format("the range from {} to {} {}", memory.integer(pool, uniform.operands[0]).str(),
                      memory.integer(pool, uniform.operands[1]).str(),
                      steps < 0 ? "is empty" : "has more than 2^64 values"));
  }
  return {static_cast<Cell>(first), static_cast<Cell>(steps)};
}

void pass_arguments(const Program& program, const Instruction& call, const Memory& caller, Cell* callee_locals) {
  const Function& callee = program.functions[call.callee];
  std::fill_n(callee_locals, callee.locals.cells, 0);
  for (Index i = 0; i < callee.parameters; ++i) {
    const Declaration& parameter = callee.locals.list[i];
    const Index argument = call.operands[i];
    for (Index k = 0; k < parameter.cells(); ++k) {
      callee_locals[parameter.cell + k] =
          parameter.type.wrap(parameter.length ? caller.cells(program.expressions[argument])[k]
                                               : caller.evaluate(program.expressions, argument));
    }
  }
}

void copy_back(const Program& program, const Instruction& call, const Memory& caller, const Cell* callee_locals) {
  const Function& callee = program.functions[call.callee];
  for (Index i = 0; i < callee.parameters; ++i) {
    const Declaration& parameter = callee.locals.list[i];
    if (!parameter.copied_back) continue;
    std::copy_n(callee_locals + parameter.cell, parameter.cells(), caller.cells(program.expressions[call.operands[i]]));
  }
}

}  // namespace surely::miniprob
