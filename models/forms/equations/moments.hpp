// The moments of the time and a bound on its tail, as further stages of a system.
//
// Multiply each term by z to the power of its steps. The least solution x(z) is then the sum over derivations of weight
// times z^time. The coefficients of x(exp(t)) are the moments over the factorials, and each is one more linear stage
// with the matrix f'(m). So all are finite if the first is. And Markov's inequality bounds the weight of the times
// above n by x(z) z^-n. By the implicit function theorem, x(z) is finite for some z > 1 if the first moment is.
#pragma once

#include <functional>
#include <optional>

#include "models/forms/equations/system.hpp"

namespace surely {

// The variables that a goal depends on, and that have a derivation which takes time.
class TimedPart {
 public:
  TimedPart(const System& system, Variable goal);

  Variable goal() const { return goal_; }
  const std::vector<Variable>& members() const { return members_; }  // bottom up
  Index place(Variable variable) const { return place_[variable]; }  // among the members, or no_index
  bool has(Variable variable) const { return place_[variable] != no_index; }

  const std::optional<Rational>& longest() const { return longest_; }  // time of the goal; nothing if unbounded
  bool is_constant() const { return is_constant_; }                    // every derivation of the goal takes that

 private:
  void find_longest(const System& system);

  Variable goal_;
  std::vector<Variable> members_;
  std::vector<Index> place_;
  std::optional<Rational> longest_;
  bool is_constant_ = false;
};

// The moments of the goal's time, given that it is derived.
class Moments {
 public:
  // `time_of` is that of TerminationQuantities. It adds at least the second moment, which the variance needs.
  Moments(System& system, const TimedPart& timed, std::span<const Variable> time_of, Index count);

  // If the goal is known to be 1, these do not mention it.
  Quotient moment(Index order, bool is_certain) const { return {sums_[order], no_index, is_certain ? one : sums_[0]}; }
  Quotient variance(bool is_certain) const;

 private:
  std::vector<Variable> sums_;  // of weight times each power of the time, from the power 0
  Variable products_;           // the first of three
};

// Adds a stage to `into`, and gives a variable that is at least x(1 / rate) at the goal; or no_index if a power of the
// rate is too long. `untimed` gives what stands there for a variable that takes no time.
Variable add_tilted(const System& system, const TimedPart& timed, const Rational& rate, System& into,
                    const std::function<Variable(Variable)>& untimed = std::identity());

}  // namespace surely
