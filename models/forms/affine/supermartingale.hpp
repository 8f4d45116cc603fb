// Checks a supermartingale of an affine program, and gives the bounds that it proves. docs/proofs.md has the arguments.
//
// Each condition says that an affine form is at least some number wherever a location's invariant and a case's guard
// hold. Its evidence is one multiplier for each of those inequalities (Farkas' lemma): none is negative, and taking
// those multiples from the form leaves a constant, which therefore bounds the form from below.
#pragma once

#include <functional>
#include <memory>

#include "algebra/expr.hpp"
#include "models/forms/affine/program.hpp"

namespace surely {

// About the runs from one reachable state.
struct Prospects {
  Rational probability;          // they terminate with at most this probability
  std::optional<Rational> time;  // E[time; they terminate] <= probability * time
  std::optional<Rational> cost;  // E[cost] <= cost, over all runs
};

using AffineFunction = std::vector<AffineForm>;  // a form for each location

// The function weight * base^exponent.
struct ExponentialFunction {
  Rational base;                  // between 0 and 1
  std::vector<Rational> weights;  // for each location; not negative
  AffineFunction exponents;       // integral
};

struct AffineClaim {
  std::vector<Inequalities> invariants;  // for each location; integral
  // Not negative. In expectation, a case lowers the one that owns it by its duration, and raises no earlier one.
  std::vector<AffineFunction> ranks;
  std::vector<AffineFunction> costs;  // at most one. It is not negative, and falls by the cost in expectation.
  // Only without ranks. Each shrinks by a factor in expectation, and is 1 after an end in a case that it owns.
  std::vector<ExponentialFunction> exponentials;
  std::vector<Index> owners;  // for each case
  Index avoided = 0;          // branches, at most one of each choice. The functions ignore the cases that take one

  // How a hint starts. The multipliers follow.
  std::vector<Rational> numbers(const AffineProgram& program) const;
};

class Supermartingale {
 public:
  // Proposes the multipliers for the greatest lower bound of a form. If the inequalities contradict each other, it is
  // asked only about the form 0, and should give it a positive bound.
  using Prover = std::function<std::vector<Rational>(const Inequalities&, const AffineForm&)>;

  // Nothing if the hint proves nothing. With a prover, the hint is only the claim, and gains the multipliers.
  static std::optional<Supermartingale> checked(std::shared_ptr<const AffineProgram> program,
                                                std::vector<Rational> hint, const Prover& prover = {});

  const std::vector<Rational>& hint() const { return hint_; }
  bool proves_termination() const { return !claim_.ranks.empty(); }  // almost surely
  // Otherwise all that it proves is about the schedulers that avoid some branches.
  bool is_for_every_scheduler() const { return claim_.avoided == 0; }
  Prospects at(const AffineState& state) const;

  std::string name() const;
  std::vector<std::pair<std::string, Expr>> terms() const;  // the first few locations, and the function at each

 private:
  class Checker;

  Supermartingale() = default;

  std::shared_ptr<const AffineProgram> program_;
  std::vector<Rational> hint_;
  AffineClaim claim_;
  Rational rate_;            // no round multiplies the sum of the exponentials by more, in expectation
  Index longest_round_ = 0;  // in steps
};

}  // namespace surely
