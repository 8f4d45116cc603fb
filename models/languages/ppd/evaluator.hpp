// The value of an expression. Whoever runs the program supplies the draws.
//
// It also values an expression on a whole ray of states, values + n * direction for n = 0, 1, 2, ... The result is then
// a polynomial in n, and every test on the way comes out alike for all n. Where that is not so, it throws Irregular.
#pragma once

#include <vector>

#include "algebra/univariate.hpp"
#include "models/languages/ppd/program.hpp"

namespace surely::delays {

class Dice {
 public:
  virtual ~Dice() = default;
  virtual Integer below(const Integer& count, Offset offset) = 0;  // uniformly; the count is positive
  virtual Index outcome(const Distribution& distribution) = 0;
  virtual Index outcome(std::span<const Rational> weights) = 0;  // they are a distribution
};

// Dice that go through every sequence of draws in turn, like an odometer.
class EveryDraw : public Dice {
 public:
  static constexpr std::size_t max_outcomes = 10'000'000;  // of one statement

  explicit EveryDraw(const Program& program) : program_(program) {}

  Integer below(const Integer& count, Offset offset) override;
  Index outcome(const Distribution& distribution) override;
  Index outcome(std::span<const Rational> weights) override;

  const Weight& weight() const { return weight_; }  // of the draws since the last advance
  bool advance(Offset offset);                      // false after the last sequence

 private:
  struct Wheel {
    Index position, count;
  };

  Index turn(Index count, const std::function<bool(Index)>& is_possible);
  [[noreturn]] void too_many(Offset offset) const;

  const Program& program_;
  std::vector<Wheel> wheels_;
  std::size_t used_ = 0, sequences_ = 0;
  Weight weight_;
};

// The ray would be regular if it started that many steps later, or if its direction were that many times as long.
// With neither, no ray is.
struct Irregular {
  Integer delay = 0, period = 1;
};

struct Value {
  Rational base;
  RationalPolynomial growth = {};  // in n, without a constant term

  static Value of(const RationalPolynomial& polynomial);
  RationalPolynomial polynomial() const { return growth + RationalPolynomial::monomial(base, 0); }
  bool grows() const { return !growth.is_zero(); }

  // Each may throw Irregular.
  int sign() const;
  const Rational& constant() const;
  Rational slope() const;  // of a value that is affine in n
};

class Evaluator {
 public:
  static constexpr slong max_bits = slong{1} << 24;  // of a product, a power or a shift
  static constexpr slong max_trials = 10'000;        // of a binomial

  explicit Evaluator(const Program& program) : program_(program) {}

  // Division by zero, a store out of range and the like are located errors. Only a random expression needs dice.
  Integer value(const Expression& expression, const Values& values, Dice* dice = nullptr);
  Value along(const Expression& expression, const Values& values, const Values& direction, Dice* dice = nullptr);

 private:
  using Step = Expression::Step;

  void apply(const Step& step, Value& operand) const;
  void apply(const Step& step, Value& left, const Value& right) const;
  void guard(const Step& step, const Value& value) const;
  void draw(const Step& step, Value& left, const Value& right) const;
  Index pick(const Step& step);
  void multiply(const Step& step, Value& left, const Value& right) const;
  void divide(const Step& step, Value& left, const Rational& divisor) const;
  void raise(const Step& step, Value& base, const Integer& exponent) const;
  void shift(const Step& step, Value& left, const Integer& places) const;
  Integer whole(const Step& step, const Value& value) const;
  const Rational& probability(const Step& step, const Value& value) const;
  void check_size(const Step& step, const Rational& bits) const;
  [[noreturn]] void fail(const Step& step, const std::string& deed, const std::string& why = "") const;

  const Program& program_;
  const Source* source_ = nullptr;
  Dice* dice_ = nullptr;
  std::vector<Value> stack_;
};

}  // namespace surely::delays
