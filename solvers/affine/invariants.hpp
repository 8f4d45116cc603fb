// Inductive invariants of an affine program, as template polyhedra (Sankaranarayanan, Sipma and Manna, 2005): at each
// location a lower bound on each of some fixed linear forms, found by iteration with widening and narrowing.
#pragma once

#include "models/forms/affine/program.hpp"
#include "solvers/affine/simplex.hpp"

namespace surely::affine {

struct Invariants {
  // A case that the invariant of its source does not rule out.
  struct Possible {
    Index index;
    const AffineCase* rule;
    Inequalities premises;  // that invariant and the guard, none of them redundant
  };

  const AffineProgram* program;
  std::vector<Inequalities> at;  // for each location; -1 >= 0 where no run comes
  std::vector<Possible> cases;

  std::size_t dimension() const { return program->variables.size() + program->unknowns; }
  bool is_reached(Index location) const { return at[location] != Inequalities{{-1}}; }
};

// The forms are the variables and those of the guards. `relates_pairs` adds combinations of two variables.
Invariants find_invariants(const AffineProgram& program, bool relates_pairs, Work& work);

}  // namespace surely::affine
