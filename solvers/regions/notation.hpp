// Turns polynomials over Q(e), boxes and conditions into formulas that people can read.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "solvers/regions/decomposition.hpp"

namespace surely::regions {

class Notation {
 public:
  explicit Notation(const Problem& problem);

  const Expr::Parts& names() const { return names_; }  // by variable, the constant included

  Expr exact(const Polynomial& polynomial) const;
  Expr approximate(const Polynomial& polynomial) const;
  Expr box(const Box& box) const;

  // These give short names to what would be long, and add them to the definitions.
  Expr formula(const cad::Formula& formula);
  Expr cell(const Expr& condition);  // from cad::Decomposition::condition
  Expr root(const Boundary& root, int digits);
  const std::vector<Definition>& definitions() const { return definitions_; }

 private:
  Expr monomial(const std::vector<ulong>& powers) const;
  Expr define(char letter, const Expr& exact, const Expr& approximate = {});
  Polynomial scaled(const Polynomial& polynomial) const;

  Expr::Parts names_;
  std::optional<cad::PowerOfE> constant_;
  std::vector<Definition> definitions_;
  std::map<char, std::size_t> counts_;
};

}  // namespace surely::regions
