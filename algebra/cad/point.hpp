// Sample points. A coordinate is a rational, a power of e, or a simple root of a polynomial over the coordinates
// before it. Balls settle every sign but zero. That is proved by a greatest common divisor with the defining
// polynomial, which is the first subresultant whose principal coefficient does not vanish at the lower coordinates.
// Variable k of a polynomial stands for coordinate k.
#pragma once

#include <memory>
#include <vector>

#include "algebra/bracket.hpp"
#include "algebra/cad/formula.hpp"
#include "algebra/cad/workspace.hpp"

namespace surely::cad {

// A polynomial in the next variable over a point. Its leading coefficient does not vanish there.
struct Fibre {
  Fibre(const Polynomial& specialised, Variable variable, bool is_minimal)
      : polynomial(specialised), coefficients(specialised.coefficients(variable)), minimal(is_minimal) {}

  Polynomial polynomial;  // with the rational coordinates put in
  std::vector<Polynomial> coefficients;
  bool minimal;          // irreducible, with coefficients in Q or Q(e)
  BallPolynomial balls;  // the coefficients at the point
  Precision precision = 0;
};

// Points share their coordinates, and every use may narrow them: a point and its relatives belong to one thread.
class Point {
 public:
  // The point of no coordinates, or the one whose coordinate is the constant.
  Point(Workspace& workspace, const std::optional<PowerOfE>& constant);
  Point with(const Rational& value) const;
  Point with(std::shared_ptr<Fibre> fibre, const Bracket& bracket) const;  // its only root there, and simple

  // In another workspace it is a copy that shares nothing, and so may go to another thread.
  Point in(Workspace& workspace) &&;
  void hand_over(Workspace& workspace) { workspace_ = &workspace; }  // its relatives must go too

  Variable size() const { return static_cast<Variable>(coordinates_.size()); }
  Workspace& workspace() const { return *workspace_; }
  std::optional<Rational> rational(Variable level) const;  // if it is known to be one
  Ball ball(Variable level, Precision accuracy) const;
  Number number(Variable level, int digits) const;

  int sign(const Polynomial& polynomial) const;
  int nonzero_sign(const Polynomial& polynomial) const;  // of one that is known not to vanish
  bool vanishes(const Polynomial& polynomial) const;
  bool involves_roots(const Polynomial& polynomial, Variable below) const;  // among the coordinates below that one

  // Polynomials in one more variable, `level`, with coefficients taken at the coordinates below it.
  Polynomial specialised(Polynomial polynomial) const;              // with the rational coordinates put in
  Polynomial trimmed(Polynomial polynomial, Variable level) const;  // without leading terms that vanish
  Polynomial common_divisor(const Polynomial& a, const Polynomial& b, Variable level) const;  // of trimmed ones
  const BallPolynomial& balls(Fibre& fibre, Precision precision) const;

  // These concern the last coordinate. Its bounds are equal if it is rational, and strict otherwise.
  const Bracket& bounds() const { return coordinates_.back()->bracket; }
  void narrow() const;
  void note_zero(const Polynomial& specialised) const;                       // speeds up later zero tests
  friend std::strong_ordering compare_last(const Point& a, const Point& b);  // the others must be shared

 private:
  struct Coordinate {
    Bracket bracket;
    std::shared_ptr<Fibre> fibre = {};
    std::optional<Rational> exponent = {};
    std::vector<Polynomial> zeros = {};  // some that vanish here
    Ball ball = {};
    Precision accuracy = 0;                                   // of the ball
    std::optional<std::optional<Polynomial>> eliminant = {};  // once it has been sought
  };

  Point with(Coordinate coordinate) const;
  Ball evaluate(const Polynomial& polynomial, Precision precision) const;
  Bracket::Function defining_function(Variable level) const;
  bool vanishes_exactly(const Polynomial& specialised) const;
  bool is_root_of_divisor(Variable level, const Polynomial& divisor, const Rational& lower,
                          const Rational& upper) const;
  std::optional<Polynomial> eliminant(Variable level) const;

  Workspace* workspace_;
  std::vector<std::shared_ptr<Coordinate>> coordinates_;
};

}  // namespace surely::cad
