// What the steps of one decomposition share: a limit on their work, and subresultants that many cells need again.
// Work is estimated from sizes and never from a clock, so a limit strikes alike on every machine.
#pragma once

#include <unordered_map>
#include <vector>

#include "algebra/polynomial.hpp"

namespace surely::cad {

// Ten million units of work take very roughly a second.
constexpr double default_work_limit = 2e9;

class Workspace {
 public:
  explicit Workspace(double work_limit) : left_(work_limit) {}

  void spend(double work);  // throws LimitReached once it is used up
  void spend_on_resultant(const Polynomial& a, const Polynomial& b, Variable variable);
  void count_cells(std::size_t count);
  std::size_t cells() const { return cells_; }

  // `b`, then the subresultants of a and b whose principal coefficient is not zero, by falling degree.
  // The degree of b must be positive and at most a's.
  std::vector<Polynomial> subresultants(const Polynomial& a, const Polynomial& b, Variable variable);

 private:
  struct Chain {
    Polynomial a, b;
    Variable variable;
    std::vector<Polynomial> members;
  };

  double left_;
  std::size_t cells_ = 0;
  std::unordered_map<std::size_t, Chain> chains_;  // by hash
};

Polynomial leading_coefficient(const Polynomial& polynomial, Variable variable);

// lc(b)^(deg a - deg b + 1) * a = quotient * b + remainder
struct PseudoDivision {
  Polynomial quotient, remainder;
};
PseudoDivision pseudo_divide(const Polynomial& a, const Polynomial& b, Variable variable, bool with_quotient);

}  // namespace surely::cad
