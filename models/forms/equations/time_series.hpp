// The probability of each time, as the power series of x(z) in moments.hpp. Time is counted in the greatest unit that
// divides all steps.
//
// The order 0 is the least solution of the terms that take no time, and so one more stage of the system. Each later
// order solves x = J x + b, where b comes from earlier orders and J is the derivative of those terms at the order 0. On
// the variables that take time J has a spectral radius below 1, or some order of theirs would be infinite.
#pragma once

#include <memory>

#include "algebra/number_field.hpp"
#include "models/forms/equations/moments.hpp"

namespace surely {

namespace series {
struct Plan;
}

class TimeSeries {
 public:
  // What is proved about the inputs, and about the goal.
  struct Known {
    std::function<const FieldElement*(Variable)> exact;  // or null
    std::function<Enclosure(Variable)> bounds;
    Number probability;
    std::function<Verdict(const Threshold&)> meets;
    Precision precision = 0;  // the least to work at
  };

  struct Result {
    Number number;
    bool wants_better_inputs = false;
  };

  TimeSeries(System& system, const TimedPart& timed);  // adds the order 0

  const std::vector<Variable>& inputs() const { return inputs_; }

  // An enclosure is meant to have `spare_digits` more than asked, which the goal needs too.
  static constexpr int spare_digits = 4;
  Result within(const Rational& time, const Known& known, int digits, bool exact) const;
  Result quantile(const Rational& level, const Known& known, int digits) const;  // infinite if there is none

  // For drawing: the times at which the total rises, and the total then. It goes on until `is_enough`, for a while.
  using Point = std::pair<double, double>;
  std::vector<Point> outline(const Known& known, const std::function<bool(const Point&)>& is_enough) const;

 private:
  void add_instant_stage(System& system);
  void make_plan();
  Variable instant(Variable variable) const;
  bool has_exact_inputs(const Known& known) const;

  // These call `goes_on(order, total)` from the order 0 until it is false. They give false if the work ran out first.
  template <class Visit>
  bool expand_exactly(const Known& known, std::size_t work, const Visit& goes_on) const;
  template <class Visit>
  bool expand_in_balls(const Known& known, Precision precision, std::size_t work, const Visit& goes_on) const;

  const System& system_;
  const TimedPart& timed_;
  Variable first_instant_ = 0;
  Rational unit_;
  std::shared_ptr<series::Plan> plan_;
  std::vector<Variable> inputs_;
};

}  // namespace surely
