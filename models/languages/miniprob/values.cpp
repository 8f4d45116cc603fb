#include "models/languages/miniprob/values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>

#include "models/languages/miniprob/liveness.hpp"

namespace surely::miniprob {
namespace {

__extension__ using Wide = __int128;  // holds every signed and every unsigned cell
__extension__ using UnsignedWide = unsigned __int128;

Wide widened(Cell value, Type type) { return type.is_signed ? Wide{static_cast<std::int64_t>(value)} : Wide{value}; }

[[noreturn]] void fault(const Memory& memory, const Expressions& pool, const std::vector<Index>& about, Offset offset,
                        const std::string& cause) {
  std::vector<Index> variables;
  for (const Index expression : about) collect_variables(pool, expression, variables);
  throw Fault{offset, variables.empty() ? cause : cause + ", where " + memory.describe(variables)};
}

// It is read first, so that threads do not fight over the cache line of an expression that keeps wrapping.
template <class Mark>
void raise(Mark& mark, Mark value) {
  const std::atomic_ref<Mark> shared(mark);
  if (shared.load(std::memory_order_relaxed) != value) shared.store(value, std::memory_order_relaxed);
}

inline Cell converted(const Expression& from, Cell value, Type to) {
  const Cell result = to.wrap(value);
  if (result != value || (value >> 63 && from.type.is_signed != to.is_signed)) [[unlikely]]
    raise(from.narrowed_to, static_cast<std::uint8_t>(2 * to.bits + to.is_signed));
  return result;
}

Cell wrapped(const Expression& operation, Wide exact) {
  const Cell result = operation.type.wrap(static_cast<Cell>(exact));
  if (widened(result, operation.type) != exact) [[unlikely]]
    raise(operation.overflows, true);
  return result;
}

Wide divided(Op op, Wide a, Wide b) {
  if (op == Op::divide) return a / b;
  const Wide rest = a % b;
  return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

// Tells whether the expression reads no variable.
bool report_marks(const Source& source, const Expressions& pool, Index expression, bool is_exact) {
  if (expression == no_index) return true;
  const Expression& node = pool[expression];
  const bool left_is_fixed = report_marks(source, pool, node.left, is_exact);
  const bool is_fixed = report_marks(source, pool, node.right, is_exact) && left_is_fixed && node.variable == no_index;

  const bool overflows = std::atomic_ref(node.overflows).exchange(false);
  const unsigned code = std::atomic_ref(node.narrowed_to).exchange(0);
  if (!is_exact && !is_fixed) return false;
  if (overflows) {
    source.warn(node.offset, fmt::format("this result can overflow {}, the type of its operands, and then wraps around",
                                         node.type.name()));
  }
  if (const Type to{code / 2, code % 2 == 1}; code != 0) {
    source.warn(node.offset, node.op == Op::constant
                                 ? fmt::format("{} does not fit in {}, and wraps around",
                                               node.type.integer(node.constant).str(), to.name())
                                 : fmt::format("this value can lie outside {}, and then wraps around", to.name()));
  }
  return is_fixed;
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

  const Wide a = widened(converted(pool[node.left], evaluate(pool, node.left), node.operands), node.operands);
  const Wide b = widened(converted(pool[node.right], evaluate(pool, node.right), node.operands), node.operands);
  switch (node.op) {
    case Op::add:
      return wrapped(node, a + b);
    case Op::subtract:
      return wrapped(node, a - b);
    case Op::multiply:  // modulo 2^128, which still tells whether it fits
      return wrapped(node, static_cast<Wide>(static_cast<UnsignedWide>(a) * static_cast<UnsignedWide>(b)));
    case Op::minimum:
    case Op::maximum:
      return static_cast<Cell>((a < b) == (node.op == Op::minimum) ? a : b);
    case Op::equal:
      return a == b;
    case Op::unequal:
      return a != b;
    case Op::less:
      return a < b;
    case Op::at_most:
      return a <= b;
    case Op::greater:
      return a > b;
    case Op::at_least:
      return a >= b;
    default:
      if (b == 0) fault(*this, pool, {expression}, node.offset, "division by zero");
      return wrapped(node, divided(node.op, a, b));
  }
}

Cell assigned_value(const Program& program, const Instruction& assignment, std::size_t operand, const Memory& memory) {
  const Expressions& pool = program.expressions;
  const Index value = assignment.operands[operand];
  return converted(pool[value], memory.evaluate(pool, value), pool[assignment.target].type);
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

Integer cost_of(const Program& program, const Instruction& tick, const Memory& memory) {
  Integer cost = memory.integer(program.expressions, tick.operands[0]);
  if (cost.sign() < 0)
    throw Fault{tick.offset, fmt::format("a cost cannot be negative, and this one is {}", cost.str())};
  return cost;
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

  // All values fit in the target if both ends do.
  converted(pool[uniform.operands[0]], static_cast<Cell>(first), pool[uniform.target].type);
  converted(pool[uniform.operands[1]], static_cast<Cell>(first + steps), pool[uniform.target].type);
  return {static_cast<Cell>(first), static_cast<Cell>(steps)};
}

void pass_arguments(const Program& program, const Instruction& call, const Memory& caller, Cell* callee_locals) {
  const Function& callee = program.functions[call.callee];
  std::fill_n(callee_locals, callee.locals.cells, 0);
  for (Index i = 0; i < callee.parameters; ++i) {
    const Declaration& parameter = callee.locals.list[i];
    const Expression& argument = program.expressions[call.operands[i]];
    for (Index k = 0; k < parameter.cells(); ++k) {
      const Cell value =
          parameter.length ? caller.cells(argument)[k] : caller.evaluate(program.expressions, call.operands[i]);
      callee_locals[parameter.cell + k] = converted(argument, value, parameter.type);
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

void warn_of_wraps(const Source& source, const Expressions& pool, Index expression) {
  report_marks(source, pool, expression, true);
}

void warn_of_wraps(const Program& program, const Liveness* liveness) {
  const Expressions& pool = program.expressions;
  for (Index at = 0; at < program.code.size(); ++at) {
    const Instruction& step = program.code[at];
    const auto matters = [&](Index operand) {
      if (step.kind == Instruction::assign) return liveness->before(at + 1).contains(pool[step.target].variable);
      const Index parameter = Scope(program, no_index).global_count() + operand;
      return !step.calls() || liveness->before(program.functions[step.callee].entry).contains(parameter);
    };

    warn_of_wraps(*program.source, pool, step.target);
    for (Index i = 0; i < step.operands.size(); ++i)
      report_marks(*program.source, pool, step.operands[i], !liveness || matters(i));
    for (const Weight& weight : step.weights) {
      for (const Index part : {weight.numerator, weight.denominator}) warn_of_wraps(*program.source, pool, part);
    }
  }
}

}  // namespace surely::miniprob
