// Exact linear programming: the simplex method on a sparse dictionary, with Bland's rule against cycling. The
// dictionary stays feasible as constraints arrive, and each objective starts from the vertex of the last.
#pragma once

#include <cstdint>
#include <optional>

#include "models/forms/affine/form.hpp"

namespace surely::affine {

// What a search may still spend, in operations on short rationals.
class Work {
 public:
  struct Exhausted {};

  explicit Work(std::int64_t limit) : left_(limit) {}
  void spend(std::size_t amount);

 private:
  std::int64_t left_;
};

class Simplex {
 public:
  // Over `dimension` variables of any sign.
  Simplex(Work& work, std::size_t dimension, const Inequalities& inequalities = {});

  AffineForm free_variable() { return AffineForm::variable(add_variable(true)); }
  AffineForm nonnegative_variable() { return AffineForm::variable(add_variable(false)); }
  void require_nonnegative(const AffineForm& form) { constrain(form, false); }
  void require_zero(const AffineForm& form) { constrain(form, true); }

  bool is_feasible() const { return is_feasible_; }
  // Moves to a vertex where the form is least. Nothing if it is unbounded or there is no solution.
  std::optional<Rational> minimise(const AffineForm& form);
  Rational value(const AffineForm& form) const { return expanded(form).constant; }  // at the present vertex
  // Farkas' multipliers of the constructor's inequalities: for the last minimum, or for their contradiction.
  std::vector<Rational> multipliers() const;

 private:
  struct Row {
    Index basic;
    AffineForm form;  // in the variables that are not basic, which are 0. Only a free row reads a free variable.
  };

  Index add_variable(bool is_free);
  AffineForm expanded(const AffineForm& form) const;
  void constrain(const AffineForm& form, bool is_equation);
  std::optional<Index> climb(bool stops_at_zero);
  void pivot(Row row, Index entering);

  Work& work_;
  std::size_t dimension_, inequalities_;
  std::vector<bool> is_free_;
  std::vector<Index> row_of_;
  std::vector<Row> rows_;
  AffineForm goal_;  // what is being raised, written like a row
  bool is_feasible_ = true;
};

}  // namespace surely::affine
