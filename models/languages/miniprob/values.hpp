// The meaning of MiniProb's expressions, distributions and parameter passing.
#pragma once

#include "models/languages/miniprob/program.hpp"

namespace surely::miniprob {

class Liveness;

// Something that a run may not do. Whoever drives the run knows the file and the path, and turns it into an error.
struct Fault {
  Offset offset;
  std::string message;
};

// The values that one activation of a function sees.
struct Memory {
  Scope scope;
  Cell* globals;
  Cell* locals;

  Cell* cells(Index variable) const { return (scope[variable].is_global ? globals : locals) + scope[variable].cell; }
  Cell* cells(const Expression& variable) const { return (variable.is_global ? globals : locals) + variable.cell; }

  // These throw Fault.
  Cell evaluate(const Expressions& pool, Index expression) const;
  Cell& place(const Expressions& pool, Index target) const;
  Integer integer(const Expressions& pool, Index expression) const {
    return pool[expression].type.integer(evaluate(pool, expression));
  }

  std::string describe(std::vector<Index> variables) const;  // "n = 0, a = [1, 2]"
};

// The value of one operand of an assignment, in the type of its target. Throws Fault.
Cell assigned_value(const Program& program, const Instruction& assignment, std::size_t operand, const Memory& memory);

Integer cost_of(const Program& program, const Instruction& tick, const Memory& memory);  // throws Fault if negative

// Of each operand of an assignment. Throws Fault unless they are a distribution.
std::vector<Rational> probabilities(const Program& program, const Instruction& assignment, const Memory& memory);
// The same, with symbols where the weights have free parameters.
std::vector<Coefficient> coefficients(const Program& program, const Instruction& assignment, const Memory& memory);

struct Range {
  Cell first, steps;  // the values are first, first + 1, ..., first + steps
};
Range range_of(const Program& program, const Instruction& uniform,
               const Memory& memory);  // throws Fault if it is empty

// Gives the callee its arguments, and zero in its other locals; and later copies the & parameters back.
void pass_arguments(const Program& program, const Instruction& call, const Memory& caller, Cell* callee_locals);
void copy_back(const Program& program, const Instruction& call, const Memory& caller, const Cell* callee_locals);

// Warns of the values that wrapped in the evaluations of one expression so far, from the marks that those left.
// Both functions take the marks away.
void warn_of_wraps(const Source& source, const Expressions& pool, Index expression);

// In a whole program. A translation forgets the variables that do not matter, and computes nonsense from them; given
// its liveness, that is left out. Nothing that wraps there can change the answer.
void warn_of_wraps(const Program& program, const Liveness* liveness);

}  // namespace surely::miniprob
