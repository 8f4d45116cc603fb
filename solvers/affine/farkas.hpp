// The linear program for an unknown affine function. By Farkas' lemma, a form is non-negative on a polyhedron that is
// not empty exactly if it is a non-negative combination of the polyhedron's inequalities and of 1. That is linear in
// the function's coefficients and the multipliers together.
#pragma once

#include <map>

#include "models/forms/affine/supermartingale.hpp"
#include "solvers/affine/invariants.hpp"

namespace surely::affine {

// A form in the program's variables, whose coefficients are forms in those of the linear program.
struct OpenForm {
  AffineForm constant = {};
  std::map<Index, AffineForm> coefficients = {};

  OpenForm& add(const AffineForm& form, const AffineForm& factor);  // the factor is open
};

class FunctionSearch : public Simplex {
 public:
  FunctionSearch(const Invariants& invariants, Work& work);

  // These add a multiple of the function to the sum: at a location, or after an outcome. It is 0 after the end.
  void add_value(OpenForm& sum, Index location, const Rational& factor) const;
  void add_next(OpenForm& sum, const AffineOutcome& outcome, const Rational& factor) const;
  OpenForm fall(const AffineCase& rule) const;  // in expectation

  void require_on(const Inequalities& polyhedron, OpenForm form);  // that it is not negative
  void require_nonnegative_function();

  const AffineForm& start() const { return function_[0].constant; }
  AffineFunction solution() const;

 private:
  const Invariants& invariants_;
  std::vector<OpenForm> function_;  // for each location
};

}  // namespace surely::affine
