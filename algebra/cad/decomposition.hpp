// A cylindrical algebraic decomposition of a parameter space, over Q or over Q(e^(1/N)).
// It splits the domain into connected cells, on each of which every given polynomial keeps one sign. So whatever
// depends on those signs alone can be decided for a whole cell at its sample.
//
//   const Polynomial p = Polynomial::variable(0), q = Polynomial::variable(1), e = Polynomial::variable(2);
//   Decomposition cad({p * q * e - 1}, {.dimension = 2,
//                                       .domain = Formula(p, positive) && Formula(p - 1, at_most_zero),
//                                       .settings = {.constant = PowerOfE{2, 1}}});
//   std::vector<bool> below;
//   for (const Cell& cell : cad.cells()) below.push_back(cell.signs[0] < 0);
//   const Expr::Parts names = Expr::names({"p", "q", "e"});
//   cad.condition(0, names);          // 0 < p < 1 and q < 1/(e*p)
//   cad.describe(below).expr(names);  // p*q*e < 1
//   cad.locate({Rational(1, 2), 3});  // the number of the cell
//
// Any member may throw LimitReached; all of them draw on the one work limit. They narrow the stored samples, so one
// decomposition belongs to one thread at a time.
#pragma once

#include <memory>
#include <vector>

#include "algebra/cad/decide.hpp"

namespace surely::cad {

struct Space {
  std::size_t dimension = 1;       // the parameters are the variables below it; a power of e must be a later one
  Formula domain = Formula(true);  // cells outside it are dropped, and not lifted; it may have quantifiers
  Settings settings = {};
  bool reorder = false;  // whether the heuristic picks the order of lifting, in place of 0, 1, ...
};

struct Cell {
  int dimension;
  std::vector<int> signs;  // of the given polynomials
  // In each stack on the way up, from below: even for an open interval, odd for a root. Cells that differ by one
  // in the last position alone are adjacent.
  std::vector<std::size_t> positions;
  // By variable. A coordinate is a short fraction wherever the cell leaves it free, so every cell of full dimension
  // has a rational sample; the others have one if their roots are rational there.
  std::optional<std::vector<Rational>> rational_sample;
};

class Decomposition {
 public:
  Decomposition(const std::vector<Polynomial>& polynomials, const Space& space);
  Decomposition(Decomposition&&) noexcept;
  ~Decomposition();

  const std::vector<Cell>& cells() const;  // by ascending positions; the members below take an index into these
  std::vector<Variable> order() const;     // of lifting

  // By variable: fractions, algebraic numbers with minimal polynomials, quotients over Q(e), or enclosures.
  std::vector<Number> sample(std::size_t cell, int digits) const;
  Ball coordinate(std::size_t cell, Variable variable, Precision accuracy) const;
  int sign_at_sample(std::size_t cell, const Polynomial& polynomial) const;  // of any polynomial, exactly
  // The truth there of any formula in the parameters. It may quantify further variables.
  bool holds_at_sample(std::size_t cell, const Formula& formula) const;

  // Bounds on each variable in turn. "root(P, k)" is the k-th smallest real root of P in the bounded variable.
  // The names are by variable, the power of e included.
  Expr condition(std::size_t cell, const Expr::Parts& names) const;
  // A short formula that, within the domain, holds exactly on the chosen cells.
  Formula describe(const std::vector<bool>& chosen) const;

  std::optional<std::size_t> locate(const std::vector<Rational>& point) const;  // nothing outside the domain

  // For drawing: the cells that a line along the last variable of order() passes through, ascending.
  // The point's own value of that variable is ignored. The ends are approximate, and may be infinite.
  struct Span {
    std::size_t cell;
    double lower, upper;
  };
  std::vector<Span> line_through(const std::vector<Rational>& point) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace surely::cad
