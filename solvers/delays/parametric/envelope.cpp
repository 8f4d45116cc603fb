#include "solvers/delays/parametric/envelope.hpp"

#include <fmt/core.h>

#include "models/forms/decisions/valuation.hpp"

namespace surely::delays {

void Prospect::add(const Polynomial& weight, const Prospect& other) {
  ended += weight * other.ended;
  violated += weight * other.violated;
}

Polynomial excess(const Prospect& a, const Prospect& b) {
  if (a.violated == b.violated) return a.ended - b.ended;
  return a.ended * b.accepted() - b.ended * a.accepted();
}

ParametricArena::ParametricArena(ParametricGraph model, const Rational& bound, const Adversary& asked)
    : ParametricGraph(std::move(model)),
      adversary(asked),
      reduction(reduce(graph.arena, bound, adversary.schedulers)),
      leaves(graph.arena.first_inner()) {
  for (const Weight& weight : arena().weights) {
    weights.emplace_back(weight.factor);
    for (const Index chance : weight.chances) weights.back() *= chances[chance];
  }

  // Every power of e in the worth of an ending is a whole power of one, which becomes a variable.
  const EndingValues valuation(arena(), bound);
  Rational step;
  for (Index node = 1; node < leaves.size(); ++node) {
    for (const auto& term : valuation.weight(node).terms()) fmpq_gcd(step.get(), step.get(), term.exponent.get());
  }

  const Variable variable = parameters.size();
  if (!step.is_zero()) constant = {variable, -step};
  for (Index node = 1; node < leaves.size(); ++node) {
    std::vector<Polynomial::Term> terms;
    for (const auto& [exponent, coefficient] : valuation.weight(node).terms()) {
      const Integer power = exponent.is_zero() ? 0 : (-exponent / step).numerator();
      if (power.bits() > 56) throw LimitReached("the rates and the bound need powers of e whose ratio is beyond 2^56");
      terms.push_back({coefficient, std::vector<ulong>(variable + 1)});
      terms.back().powers.back() = *power.small();
    }
    (arena().ending(node).is_violation ? leaves[node].violated : leaves[node].ended) = Polynomial(terms);
  }
}

void TermBudget::spend(const Prospect& outcome, regions::Catalogue& catalogue) {
  constexpr std::size_t most = 20'000'000;
  const std::size_t size = outcome.ended.size() + outcome.violated.size() + 10;
  catalogue.spend(static_cast<double>(size));
  if ((terms_ += size) > most)
    throw LimitReached(fmt::format("the probabilities have more terms than the limit of {}", most));
}

}  // namespace surely::delays
