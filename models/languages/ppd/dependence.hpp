// How a program depends on its unbounded variables. A race depends only on the gap between two of them, and a variable
// that only counts up towards the answer need not be part of the state.
#pragma once

#include "models/forms/affine/form.hpp"
#include "models/languages/ppd/relevance.hpp"

namespace surely::delays {

// At each instruction, the linear forms in the wide variables that can still influence a run. States that agree in
// them, and in the other variables, have the same future. It is Relevance over a vector space, for code without calls.
class Symmetry {
 public:
  Symmetry(const Program& program, const Relevance& relevance, const Interest& interest, std::vector<bool> is_wide);

  // Moves to the one state of the class whose wide variables are least, but for the first of each form.
  void reduce(Index instruction, Values& values) const;
  void reduce_direction(Index instruction, Values& direction) const;  // may throw Irregular

  // What the variable stands for after that: a form that starts with it, or 0.
  AffineForm form_of(Index instruction, Index variable) const;

 private:
  using Basis = std::vector<AffineForm>;  // in reduced echelon form

  bool include(Basis& basis, AffineForm form) const;
  bool include(Basis& basis, const Expression& expression) const;

  std::vector<bool> is_wide_;
  std::vector<Basis> bases_;
};

// The wide variables that nothing reads but their own increments and the query, in which they have these positive
// coefficients.
AffineForm accumulators_of(const Program& program, const Expression& query, const std::vector<bool>& is_wide);

}  // namespace surely::delays
