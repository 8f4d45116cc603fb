#include "models/languages/miniprob/wraps.hpp"

#include <fmt/core.h>

#include <atomic>

namespace surely::miniprob {
namespace {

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
