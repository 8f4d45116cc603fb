// Proved bounds on every variable of a system, at one precision, found component by component from the bottom up.
#pragma once

#include <memory>

#include "algebra/number.hpp"
#include "models/forms/equations/witness.hpp"

namespace surely {

class ExactValues;
class FactorCache;

class Enclosures {
 public:
  // Uses double or long double where the precision allows. Witnesses are appended if their place is not null.
  static std::unique_ptr<Enclosures> make(const System& system, const ExactValues& exact, Precision precision,
                                          Witnesses* witnesses, FactorCache& factor_cache);
  virtual ~Enclosures() = default;

  virtual Precision precision() const = 0;

  // Takes in the exact values proved, and solves the stages sealed, since the last call.
  virtual void update() = 0;

  virtual Enclosure of(Variable variable) const = 0;  // the upper end may be infinite
  virtual bool is_bounded(Variable variable) const = 0;

  // These give a variable of each such component. A sensitive one magnifies errors greatly, or its bounds failed though
  // its inputs had some. A troubled one is non-linear, and sensitive or without bounds.
  virtual std::vector<Variable> sensitive() const = 0;
  virtual std::vector<Variable> troubled() const = 0;

  // Before the first update: recursive components outside this set may be solved in long double.
  virtual void focus(std::vector<bool> variables) = 0;

  // These prove the witnesses Deficit and Contraction, or fail.
  virtual bool prove_deficit(Position position) = 0;
  virtual bool prove_contraction(const Rows<Move>& moves, std::span<const Position> group) = 0;
};

}  // namespace surely
