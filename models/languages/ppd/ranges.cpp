#include "models/languages/ppd/ranges.hpp"

#include <algorithm>

namespace surely::delays {
namespace {

using Op = Expression::Op;
using Limit = std::optional<Rational>;

Limit sum_of(const Limit& a, const Limit& b) { return a && b ? Limit(*a + *b) : Limit(); }
Limit negated(const Limit& a) { return a ? Limit(-*a) : Limit(); }
bool is_not_negative(const Range& range) { return range.least && range.least->sign() >= 0; }

Range hull_of(std::span<const Range> ranges) {
  Range all = ranges[0];
  for (const Range& range : ranges) {
    all.least = all.least && range.least ? std::min(all.least, range.least) : Limit();
    all.greatest = all.greatest && range.greatest ? std::max(all.greatest, range.greatest) : Limit();
    all.is_whole &= range.is_whole;
  }
  return all;
}

Range range_of(const Expression::Step& step, std::span<const Range> operands) {
  const Range &a = operands.front(), &b = operands.back();
  const bool is_whole = a.is_whole && b.is_whole;
  const Limit sign = is_not_negative(a) && is_not_negative(b) ? Limit(0) : Limit();
  if (step.op == Op::logical_not || (step.op >= Op::less && step.op <= Op::unequal)) return {0, 1};

  switch (step.op) {
    case Op::negate:
      return {negated(a.greatest), negated(a.least), is_whole};
    case Op::absolute:
      return {0, {}, is_whole};
    case Op::add:
      return {sum_of(a.least, b.least), sum_of(a.greatest, b.greatest), is_whole};
    case Op::subtract:
      return {sum_of(a.least, negated(b.greatest)), sum_of(a.greatest, negated(b.least)), is_whole};
    case Op::exact_divide:
      return {sign, {}, false};
    case Op::remainder:
      return is_not_negative(b) ? Range{0, sum_of(b.greatest, is_whole ? -1 : 0), is_whole} : Range{{}, {}, is_whole};
    case Op::power:
      return {is_not_negative(a) ? Limit(0) : Limit(), {}, a.is_whole && is_not_negative(b)};
    case Op::minimum:
    case Op::uniform:
      return hull_of(operands);
    case Op::maximum:
      return {std::max(a.least, b.least), hull_of(operands).greatest, is_whole};
    case Op::binomial:
      return {0, a.greatest};
    case Op::select:
      return hull_of(operands.subspan(1));
    case Op::mix:
      return hull_of(operands.first(step.operand == no_index ? step.arity / 2 : step.arity));
    default:
      return {step.op == Op::complement ? Limit() : sign, {}, is_whole};
  }
}

}  // namespace

Range range_of(const Expression& expression, const Program& program) {
  return expression.fold<Range>([&](const Expression::Step& step, std::span<const Range> operands) {
    if (step.op == Op::literal) return Range{step.value, step.value, step.value.is_integer()};
    if (step.op != Op::variable) return range_of(step, operands);
    const Type& type = program.types[step.operand];
    return Range{type.least, type.greatest};
  });
}

}  // namespace surely::delays
