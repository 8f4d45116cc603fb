// Lifting: the line above a sample point, cut at the roots of some polynomials.
// A polynomial that vanishes on the whole line is replaced by Lazard's residue, its first partial derivative, in
// lexicographic order, that does not. That is what makes Lazard's projection complete.
#pragma once

#include <cstdint>
#include <vector>

#include "algebra/cad/point.hpp"

namespace surely::cad {

using Sign = std::int8_t;

// Its cells are numbered from below: even positions are open intervals (sectors), odd ones are roots (sections).
class Stack {
 public:
  // The polynomials are irreducible and primitive, and must outlive it. Their last variable follows the base.
  Stack(Point base, std::vector<const Polynomial*> polynomials);

  std::size_t size() const { return 2 * sections_.size() + 1; }
  Point sample(std::size_t position) const;  // a sector's is a short fraction
  std::size_t position_of(const Rational& value) const;
  std::vector<Sign> signs(std::size_t polynomial) const;  // by position

  // The polynomials whose residues vanish on a section. A residue is the polynomial, unless that is nullified.
  const std::vector<std::size_t>& causes(std::size_t position) const { return sections_.at(position / 2).causes; }
  bool has_nullified() const;
  const Polynomial& residue(std::size_t polynomial) const;

  void hand_over(Workspace& workspace);  // all of its points

 private:
  struct Section {
    Point point;
    std::vector<std::size_t> causes;
  };

  void add_roots(const Polynomial& factor, const std::vector<std::size_t>& causes);
  void choose_samples();

  Point base_;
  std::vector<const Polynomial*> polynomials_;
  std::vector<std::optional<Polynomial>> residues_;  // of the nullified ones
  std::vector<Section> sections_;
  std::vector<Point> sectors_;
};

}  // namespace surely::cad
