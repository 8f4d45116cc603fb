// The part of ExpressionParser that makes distributions of the weights that read no variable.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "models/languages/ppd/evaluator.hpp"
#include "models/languages/ppd/expression_parser.hpp"

namespace surely::delays {

using Op = Expression::Op;

std::optional<Chance> ExpressionParser::chance_of(const Expression& weight) const {
  const auto has = [&](Op op) { return std::ranges::count(weight.code, op, &Expression::Step::op) > 0; };
  if (has(Op::variable)) return {};

  const auto limited = [&](Chance value, Offset offset) {
    constexpr std::size_t max_length = 1'000'000;
    constexpr slong max_bits = slong{1} << 22;
    if (value.degree() > max_degree)
      in_.fail(offset, fmt::format("this polynomial's degree is beyond the limit of {}", max_degree));
    if (value.length() > max_length)
      in_.fail(offset, fmt::format("this polynomial is longer than the limit of {} operations", max_length));
    if (value.constant() && value.constant()->bits() > max_bits)
      in_.fail(offset, fmt::format("this number is larger than the limit of {} bits", max_bits));
    return value;
  };
  const auto is_polynomial = [](const Expression::Step& step) {
    constexpr std::array ring{Op::literal,  Op::parameter, Op::negate,       Op::add,
                              Op::subtract, Op::multiply,  Op::exact_divide, Op::power};
    return std::ranges::count(ring, step.op) > 0;
  };
  if (const auto other = std::ranges::find_if_not(weight.code, is_polynomial); other != weight.code.end()) {
    if (has(Op::parameter)) in_.fail(other->offset, "a probability is a polynomial in the parameters");
    return Evaluator(program_).along(weight, {}, {}).base;
  }

  return weight.fold<Chance>([&](const Expression::Step& step, std::span<Chance> operands) -> Chance {
    const Offset at = step.offset;
    if (operands.empty()) return step.op == Op::literal ? step.value : Chance::parameter(step.operand);
    Chance &a = operands.front(), &b = operands.back();
    if (step.op == Op::negate) return limited(std::move(a) * Chance(-1), at);
    if (step.op == Op::add) return limited(std::move(a) + b, at);
    if (step.op == Op::subtract) return limited(std::move(a) - b, at);
    if (step.op == Op::multiply) return limited(std::move(a) * b, at);

    const Rational* right = b.constant();
    if (step.op == Op::exact_divide) {
      if (!right) in_.fail(at, "a probability is a polynomial: it cannot divide by a parameter");
      if (right->is_zero()) in_.fail(at, "division by zero");
      return limited(std::move(a) * Chance(1 / *right), at);
    }
    if (!right || !right->is_integer() || *right < 0 || *right > static_cast<slong>(max_degree))
      in_.fail(at, fmt::format("an exponent must be a whole number from 0 to {}", max_degree));
    Chance result(1);
    for (slong i = 0; *right > i; ++i) result = limited(std::move(result) * a, at);
    return result;
  });
}

Index ExpressionParser::add_distribution(std::vector<Chance> weights, const std::vector<Offset>& offsets,
                                         Offset offset) {
  Distribution distribution{{}, offset};
  Chance sum;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const Rational* value = weights[i].constant();
    if (value && (*value < 0 || *value > 1))
      in_.fail(offsets[i], fmt::format("this probability is {}, which is not between 0 and 1", value->str()));
    sum = std::move(sum) + weights[i];
    distribution.chances.push_back(static_cast<Index>(program_.chances.size()));
    program_.chances.push_back(std::move(weights[i]));
  }
  if (sum.constant() && !sum.constant()->is_one())
    in_.fail(offset, fmt::format("these weights sum to {}, not to 1", sum.constant()->str()));
  program_.distributions.push_back(std::move(distribution));
  return static_cast<Index>(program_.distributions.size() - 1);
}

}  // namespace surely::delays
