#include "solvers/regions/recursive/bounds.hpp"

#include <algorithm>

#include "models/forms/equations/divergence.hpp"
#include "models/forms/equations/quantities.hpp"
#include "solvers/fixpoint/solver.hpp"

namespace surely::regions {
namespace {

// Without caps, which hold only for distributions.
Equations extreme(const Equations& equations, const std::vector<Interval>& symbols, Rational Interval::*end,
                  std::vector<Index>& images) {
  const System& old = equations.system;
  Equations result;
  images.clear();
  for (Index index = 0; index < old.coefficients.size(); ++index) {
    const Coefficient& coefficient = old.coefficients[index];
    const Rational scale = coefficient.symbol == no_index ? 1 : symbols[coefficient.symbol].*end;
    images.push_back(result.system.coefficients.intern({coefficient.weight * scale, coefficient.steps}));
  }

  result.system.add_variables(old.size() - 1);
  for (Variable variable = 1; variable < old.size(); ++variable) {
    for (const Term& term : old.terms(variable))
      result.system.add_term(variable, {images[term.coefficient], term.left, term.right});
  }
  result.system.seal();
  result.start = result.system.add_budget(old.parts(equations.start), no_index);
  return result;
}

// r = 1 + M r over the moves. If it is finite at the start and nothing leaks, then d = M d has only the solution 0.
Variable add_move_counts(const Equations& equations, const std::vector<Index>& images, System& system) {
  const Variable first = system.add_variables(equations.position_count());
  for (Position position = 0; position < equations.position_count(); ++position) {
    system.add_term(first + position, {});
    for (const Move& move : equations.moves[position]) {
      system.add_term(first + position, {images[move.coefficient], move.factor, first + move.target});
    }
  }
  system.seal();
  return first + equations.start;
}

Dyadic least_probability(const Equations& equations, const std::vector<Interval>& symbols) {
  std::vector<Index> images;
  Equations low = extreme(equations, symbols, &Interval::lower, images);
  const Variable probability = add_termination_quantities(low).probability;
  return Solver(low.system, nullptr).enclosures().of(probability).lower;
}

int sign_of(std::strong_ordering order) { return std::is_lt(order) ? -1 : std::is_gt(order) ? 1 : 0; }

}  // namespace

std::optional<Interval> range_on(const RationalFunction& function, const Box& box) {
  constexpr Precision precision = 64;
  std::vector<Ball> balls;
  for (const auto& [lower, upper] : box)
    balls.emplace_back(Dyadic::below(lower, precision), Dyadic::above(upper, precision), precision);
  const Ball value = function.numerator().at(balls, precision) / function.denominator().at(balls, precision);
  const auto lower = value.lower().rational(), upper = value.upper().rational();
  if (!lower || !upper) return {};
  return Interval{*lower, *upper};
}

std::optional<bool> holds_throughout(const Equations& equations, const Property& property,
                                     const std::vector<Interval>& symbols) {
  const bool keeps_graph = std::ranges::all_of(symbols, [](const Interval& symbol) { return symbol.lower.sign() > 0; });
  const bool may_lose = Divergence(equations).returns(equations.start) == Verdict::no;
  if (keeps_graph && may_lose && property.kind != Property::threshold) return false;

  std::vector<Index> images;
  Equations high = extreme(equations, symbols, &Interval::upper, images);
  const Variable moves = add_move_counts(equations, images, high.system);
  const TerminationQuantities quantities = add_termination_quantities(high);
  Solver solver(high.system, nullptr);
  const Enclosures& bounds = solver.enclosures();
  // A loop within a tree stack's node is no move. If it can become a trap on the box, its weight has no bound.
  bool is_certain = !may_lose && bounds.is_bounded(moves);
  for (Variable variable = 1; variable < equations.system.size(); ++variable)
    is_certain = is_certain && bounds.is_bounded(variable);
  const Dyadic greatest = std::min(bounds.of(quantities.probability).upper, Dyadic::from(1));

  if (property.kind == Property::threshold) {
    const Rational& bound = property.bound.bound;
    const Dyadic least = is_certain ? Dyadic::from(1) : least_probability(equations, symbols);
    return property.bound.accepts_alike(sign_of(least <=> bound), sign_of(greatest <=> bound));
  }
  if (greatest < Rational(1)) return false;
  if (is_certain && (property.kind == Property::ast || bounds.is_bounded(quantities.time))) return true;
  return {};
}

}  // namespace surely::regions
