// A probability as written: a polynomial in the parameters, kept as postfix code so that any ring can evaluate it.
#pragma once

#include <optional>
#include <vector>

#include "algebra/rational.hpp"
#include "support/graph.hpp"

namespace surely::delays {

class Chance {
 public:
  Chance(Rational constant = 0) : code_{{Op::constant, 0, std::move(constant)}} {}
  static Chance parameter(Index index);

  // The value, unless a parameter occurs.
  const Rational* constant() const { return degree_ == 0 ? &code_.front().value : nullptr; }
  std::size_t degree() const { return degree_; }  // an upper bound
  std::size_t length() const { return code_.size(); }

  friend Chance operator+(Chance a, const Chance& b) { return combine(std::move(a), b, Op::add); }
  friend Chance operator-(Chance a, const Chance& b) { return combine(std::move(a), b, Op::subtract); }
  friend Chance operator*(Chance a, const Chance& b) { return combine(std::move(a), b, Op::multiply); }

  // `embed` takes a Rational into the ring.
  template <class Ring, class Embed>
  Ring evaluate(const std::vector<Ring>& parameters, const Embed& embed) const {
    std::vector<Ring> stack;
    for (const Step& step : code_) {
      if (step.op == Op::constant || step.op == Op::parameter) {
        stack.push_back(step.op == Op::constant ? embed(step.value) : parameters[step.index]);
        continue;
      }
      const Ring right = std::move(stack.back());
      stack.pop_back();
      Ring& left = stack.back();
      left = step.op == Op::add ? left + right : step.op == Op::subtract ? left - right : left * right;
    }
    return std::move(stack.back());
  }

 private:
  enum class Op { constant, parameter, add, subtract, multiply };
  struct Step {
    Op op;
    Index index;
    Rational value;
  };

  static Chance combine(Chance a, const Chance& b, Op op);

  std::vector<Step> code_;
  std::size_t degree_ = 0;
};

}  // namespace surely::delays
