// The schedulers of a parametric program that can be optimal on a box of parameters. All others are dropped there.
#pragma once

#include <memory>
#include <vector>

#include "solvers/delays/reduction.hpp"
#include "solvers/regions/catalogue.hpp"

namespace surely::delays {

// T and V as polynomials in the parameters and in a power of e.
struct Prospect {
  Polynomial ended, violated;

  Polynomial accepted() const { return 1 - violated; }
  void add(const Polynomial& weight, const Prospect& other);
};

// Where the weights are distributions, it has the sign of a's conditional probability less b's.
Polynomial excess(const Prospect& a, const Prospect& b);

// A reduced arena with polynomials for its weights and for the worth of its endings.
struct ParametricArena : ParametricGraph {
  ParametricArena(ParametricGraph model, const Rational& bound, const Adversary& asked);

  Adversary adversary;
  Reduction reduction;
  std::optional<cad::PowerOfE> constant;
  std::vector<Polynomial> weights;
  std::vector<Prospect> leaves;  // by node

  const Arena& arena() const { return reduction.arena; }
};

// The polynomial times the sign is at least 0.
struct Condition {
  Index polynomial;
  int sign;
  friend auto operator<=>(const Condition&, const Condition&) = default;  // NOLINT(modernize-use-nullptr)
};

// At a valid point of the box where its conditions hold, the strategy is optimal.
struct Contender {
  Index strategy;
  std::vector<Condition> conditions;
};

class Envelope {
 public:
  virtual ~Envelope() = default;

  // At each valid point of the box, the conditions of one of these hold. Nothing if they would be more than `most`.
  virtual std::optional<std::vector<Contender>> contenders(const regions::Box& box, std::size_t most) = 0;

  virtual const Prospect& outcome(Index strategy) const = 0;
  virtual Scheduler scheduler(Index strategy) const = 0;
};

// Their conditions are numbers of the catalogue. Both arguments must outlive them.
std::unique_ptr<Envelope> history_envelope(const ParametricArena& arena, regions::Catalogue& catalogue);
std::unique_ptr<Envelope> word_envelope(const ParametricArena& arena, regions::Catalogue& catalogue);

// Counts the terms of the outcomes that an envelope keeps, and throws LimitReached when they are too many.
class TermBudget {
 public:
  void spend(const Prospect& outcome, regions::Catalogue& catalogue);

 private:
  std::size_t terms_ = 0;
};

}  // namespace surely::delays
