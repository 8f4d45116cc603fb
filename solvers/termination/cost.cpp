#include "solvers/termination/cost.hpp"

#include "models/forms/equations/costs.hpp"

namespace surely {
namespace {

Verdict cost_is_finite(const Equations& equations, const Costs& costs, Solver& solver, Returns& returns) {
  const System& system = equations.system;
  const auto is_bounded = [&](Variable cost) { return solver.enclosures().is_bounded(cost); };
  const auto is_open = [&](Position position) { return costs.counts(position) && !is_bounded(costs.of(position)); };
  const auto decide = [&](Position position) {
    if (returns.divergence().returns(position) == Verdict::undecided) returns.decide(position);
  };
  std::vector<Index> critical;
  const auto is_infinite = [&] { return costs.is_infinite(returns.divergence(), returns.critical(), critical); };

  for (int level = 0;; ++level) {
    if (is_bounded(costs.total())) return Verdict::yes;
    if (is_infinite()) return Verdict::no;

    // The termination of the start may have needed no verdict about the groups that pay.
    for (Position position = 0; level == 0 && position < equations.position_count(); ++position) {
      if (!system.is_recursive(system.component_of(costs.of(position))) || !is_open(position)) continue;
      decide(position);
      for (const Move& move : equations.moves[position]) decide(move.target);
    }
    if (level == 0) returns.fill_remainders();
    if (is_infinite()) return Verdict::no;

    for (Index component = 1; critical.empty() && component < system.components().size(); ++component) {
      if (is_open(costs.position_of(component)) && !system.is_linear(component) &&
          solver.exact.prove_critical(component, level))
        critical.push_back(component);
    }
    if (is_infinite()) return Verdict::no;
    if (!is_bounded(costs.total()) && !solver.tighten() && level >= Effort::levels) return Verdict::undecided;
  }
}

}  // namespace

Number measure_cost(Equations& equations, Solver& solver, Returns& returns, const Demand& demand,
                    std::vector<Variable>& measured) {
  const Costs costs(equations);
  const Verdict finite = cost_is_finite(equations, costs, solver, returns);
  if (finite != Verdict::yes) return finite == Verdict::no ? Number(Infinite{}) : Unknown{};
  measured.push_back(costs.total());
  return solver.measure(costs.total(), demand).number;
}

}  // namespace surely
