// The one solver for monotone polynomial systems. It starts in doubles, and raises the precision and looks for exact
// values only as far as a question needs.
#pragma once

#include "solvers/fixpoint/enclosures.hpp"
#include "solvers/fixpoint/exact_solver.hpp"
#include "solvers/fixpoint/pattern.hpp"

namespace surely {

struct Demand {
  int digits = 12;
  bool exact = false;
  std::optional<Threshold> threshold;
};

struct Measured {
  Number number;
  Verdict threshold = Verdict::undecided;  // if one was asked

  static Measured of(const Number& number, const Demand& demand) {
    return {number, demand.threshold ? demand.threshold->decide(number) : Verdict::undecided};
  }
};

class Solver {
 public:
  Solver(const System& system, Witnesses* witnesses)
      : exact(system, witnesses), system_(system), witnesses_(witnesses), factor_cache_(system) {}

  ExactSolver exact;

  Enclosures& enclosures();  // up to date; nothing numerical happens before the first call

  // Settles troubled components exactly where it can, and solves again at a higher precision, with room for that many
  // digits. False once the precision is as high as the size of the system allows.
  bool tighten(int digits = 0);

  // Works until the demand is met or the limits are reached, and gives what is proved by then.
  Measured measure(Variable variable, const Demand& demand) {
    return measure(Quotient{variable, no_index, one}, demand);
  }
  Measured measure(const Quotient& quantity, const Demand& demand);  // of any sign; the subtrahend may be no_index
  // The same, for a value that is at most 1, or known to be below it.
  Measured measure_probability(Variable variable, const Demand& demand, bool is_below_one = false);

 private:
  Measured current(const Quotient& quantity, const Demand& demand);

  const System& system_;
  Witnesses* witnesses_;
  FactorCache factor_cache_;
  std::unique_ptr<Enclosures> enclosures_;
};

}  // namespace surely
