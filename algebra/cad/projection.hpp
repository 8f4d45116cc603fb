// Lazard's projection: leading and trailing coefficients, discriminants and resultants of irreducible polynomials.
// Over a connected cell on which these keep their Lazard valuations, the roots of the polynomials neither cross
// nor appear (McCallum, Parusinski and Paunescu). A polynomial that is nowhere nullified needs no trailing
// coefficient (Brown and McCallum). Nothing is computed twice.
#pragma once

#include <deque>
#include <map>
#include <span>
#include <unordered_map>
#include <vector>

#include "algebra/cad/stack.hpp"
#include "support/graph.hpp"
#include "support/idioms.hpp"

namespace surely::cad {

using Factors = std::vector<Index>;  // numbers of irreducible polynomials; ascending, where it is a set

// A polynomial as far as its sign goes.
struct Product {
  Sign unit = 0;
  Factors factors;  // one of even multiplicity is listed twice
};

// The irreducible polynomials met so far. A polynomial's level is its last variable.
// While the origin's workspace is divided it does not change, and gives only projections that it already has.
class Basis {
 public:
  explicit Basis(Point origin) : origin_(std::move(origin)) {}

  const Point& origin() const { return origin_; }
  Product add(const Polynomial& polynomial);  // factors in e alone go into the unit
  Index size() const { return static_cast<Index>(entries_.size()); }
  const Polynomial& operator[](Index factor) const { return entries_[factor].polynomial; }
  Variable level(Index factor) const { return entries_[factor].level; }

  Factors at_level(Factors factors, Variable level) const;
  Factors project(const Factors& factors, Variable level);  // none of them may have a higher level
  // The factors of the resultant of two of one level, or the projection of one alone if they are the same.
  const Factors& projection_of(Index a, Index b);
  Stack lift(const Point& base, const Factors& factors) const;

 private:
  struct Entry {
    Polynomial polynomial;
    Variable level;
  };

  using Pair = std::pair<Index, Index>;

  bool has_unknowns(const Polynomial& polynomial, Variable below) const;
  bool may_be_nullified(const std::vector<Polynomial>& coefficients) const;
  void spend_on_factoring(const Polynomial& polynomial) const;
  void list(const Polynomial::Factor& factor, Factors& factors);
  void spend_on_projecting(Pair pair) const;
  std::vector<Polynomial> projected(Pair pair) const;
  void project_pairs(std::span<const Pair> pairs);
  Factors project_all(const Factors& top);

  Point origin_;
  std::deque<Entry> entries_;
  std::unordered_map<Polynomial, Index, Polynomial::Hash> numbers_;
  std::map<Pair, Factors> pairs_;
  std::map<Factors, Factors> sets_;
};

}  // namespace surely::cad
