#include "models/languages/ppd/evaluator.hpp"

#include <fmt/core.h>

namespace surely::delays {
namespace {

using Op = Expression::Op;

bool compares(Op op, std::strong_ordering order) {
  if (std::is_lt(order)) return op == Op::less || op == Op::at_most || op == Op::unequal;
  if (std::is_gt(order)) return op == Op::greater || op == Op::at_least || op == Op::unequal;
  return op == Op::at_most || op == Op::at_least || op == Op::equal;
}

// On words or by GMP, because FLINT's bit operations can leave a small number in a form that compares wrongly.
void combine_bits(Op op, Integer& left, const Integer& right) {
  if (const auto a = left.small(), b = right.small(); a && b) {
    left = op == Op::bit_and ? *a & *b : op == Op::bit_or ? *a | *b : *a ^ *b;
    return;
  }

  mpz_t a, b;
  mpz_inits(a, b, nullptr);
  fmpz_get_mpz(a, left.get());
  fmpz_get_mpz(b, right.get());
  (op == Op::bit_and ? mpz_and : op == Op::bit_or ? mpz_ior : mpz_xor)(a, a, b);
  fmpz_set_mpz(left.get(), a);
  mpz_clears(a, b, nullptr);
}

}  // namespace

Integer Evaluator::value(const Expression& expression, const Values& values, Dice* dice) {
  stack_.clear();
  for (std::size_t next = 0; next < expression.code.size();) {
    const Expression::Step& step = expression.code[next++];
    switch (step.op) {
      case Op::literal:
        stack_.push_back(step.value);
        break;
      case Op::variable:
        stack_.push_back(values[step.operand]);
        break;
      case Op::negate:
        fmpz_neg(stack_.back().get(), stack_.back().get());
        break;
      case Op::logical_not:
        stack_.back() = stack_.back().sign() == 0;
        break;
      case Op::complement:
        stack_.back() = Integer(-1) - stack_.back();
        break;
      case Op::jump:
        next = step.operand;
        break;
      case Op::jump_if_zero:
        if (stack_.back().sign() == 0) next = step.operand;
        stack_.pop_back();
        break;
      case Op::pick:
        next += dice->outcome(program_.distributions[step.operand]);
        break;
      default:
        apply(step, stack_[stack_.size() - 2], stack_.back(), dice);
        stack_.pop_back();
    }
  }
  return std::move(stack_.back());
}

void Evaluator::apply(const Expression::Step& step, Integer& left, const Integer& right, Dice* dice) const {
  fmpz* result = left.get();
  switch (step.op) {
    case Op::add:
      return fmpz_add(result, result, right.get());
    case Op::subtract:
      return fmpz_sub(result, result, right.get());
    case Op::multiply:
      check_size(left.bits() + right.bits(), step.offset);
      return fmpz_mul(result, result, right.get());
    case Op::divide:
    case Op::remainder:
      if (right.sign() == 0) program_.source->fail(step.offset, "a run of the program divides by zero here");
      return (step.op == Op::divide ? fmpz_fdiv_q : fmpz_fdiv_r)(result, result, right.get());
    case Op::shift_left:
    case Op::shift_right:
      return shift(step, left, right);
    case Op::bit_and:
    case Op::bit_xor:
    case Op::bit_or:
      return combine_bits(step.op, left, right);
    case Op::uniform:
      if (right < left) {
        program_.source->fail(step.offset, fmt::format("a run of the program samples unif({}, {}) here, which is empty",
                                                       left.str(), right.str()));
      }
      left = left + dice->below(right - left + 1, step.offset);
      return;
    default:
      left = compares(step.op, left <=> right);
  }
}

void Evaluator::shift(const Expression::Step& step, Integer& left, const Integer& right) const {
  if (right.sign() < 0)
    program_.source->fail(step.offset,
                          fmt::format("a run of the program shifts by {} here, which is negative", right.str()));
  if (left.sign() == 0) return;
  if (step.op == Op::shift_right)
    return fmpz_fdiv_q_2exp(left.get(), left.get(), *std::min(right, Integer(left.bits())).small());
  check_size(right + left.bits(), step.offset);
  fmpz_mul_2exp(left.get(), left.get(), *right.small());
}

void Evaluator::check_size(const Integer& bits, Offset offset) const {
  if (bits <= max_bits) return;
  throw LimitReached(fmt::format("a value at line {} grows beyond the limit of {} bits",
                                 program_.source->place(offset).line, max_bits));
}

}  // namespace surely::delays
