// The value of an integer expression. Whoever runs the program supplies the draws.
#pragma once

#include <vector>

#include "models/languages/ppd/program.hpp"

namespace surely::delays {

class Dice {
 public:
  virtual ~Dice() = default;
  virtual Integer below(const Integer& count, Offset offset) = 0;  // uniformly; the count is positive
  virtual Index outcome(const Distribution& distribution) = 0;
};

class Evaluator {
 public:
  static constexpr slong max_bits = slong{1} << 24;  // of a product or a shift

  explicit Evaluator(const Program& program) : program_(program) {}

  // Division by zero, a negative shift and an empty range are located errors. Only a random expression needs dice.
  Integer value(const Expression& expression, const Values& values, Dice* dice = nullptr);

 private:
  void apply(const Expression::Step& step, Integer& left, const Integer& right, Dice* dice) const;
  void shift(const Expression::Step& step, Integer& left, const Integer& right) const;
  void check_size(const Integer& bits, Offset offset) const;

  const Program& program_;
  std::vector<Integer> stack_;
};

}  // namespace surely::delays
