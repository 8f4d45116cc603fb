#include "models/forms/equations/costs.hpp"

#include <algorithm>

#include "models/forms/chains/chain.hpp"
#include "models/forms/equations/quantities.hpp"
#include "support/progress.hpp"

namespace surely {
namespace {

// The units that a call adds to a counter are charged with all the rent of its frame, which has equations like the
// cost.
void add_rents(Equations& equations, Variable first_cost) {
  const Chain& chain = *equations.chain;
  System& system = equations.system;
  const Variable first = system.add_variables(chain.size());
  for (const auto& [node, rent] : chain.rents) system.add_term(first + node, {system.coefficients.intern({rent})});
  for (Node node = 0; node < chain.size(); ++node) {
    for (const Move& move : equations.moves[node])
      system.add_term(first + node, {move.coefficient, move.factor, first + move.target});
  }
  for (const auto& [call, units] : chain.units)
    system.add_term(first_cost + call, {system.coefficients.intern({units}), first + chain.nodes[call].entry});
}

}  // namespace

Costs::Costs(Equations& equations)
    : equations_(equations), first_(equations.system.add_variables(equations.position_count())) {
  const Phase phase("equations");
  System& system = equations.system;
  std::vector<Index> paid(system.coefficients.size());
  for (Index index = 0; index < paid.size(); ++index) {
    const Coefficient plain = system.coefficients[index];
    paid[index] = system.coefficients.intern({plain.weight * plain.cost});
  }

  for (Position position = 0; position < equations.position_count(); ++position) {
    for (const Move& move : equations.moves[position]) {
      system.add_term(of(position), {paid[move.coefficient], move.factor});
      system.add_term(of(position), {move.coefficient, move.factor, of(move.target)});
    }
  }
  if (equations.chain && !equations.chain->rents.empty()) add_rents(equations, first_);
  system.seal();

  const std::vector<bool> reached = cone_of(system, std::array{total()});
  for (Position position = 0; position < equations.position_count(); ++position)
    counts_.push_back(reached[of(position)] && !system.is_zero(of(position)));
}

Position Costs::position_of(Index component) const {
  const Position position = equations_.system.budget_of(equations_.system.components()[component][0]);
  return equations_.is_node(position) ? position : no_index;
}

bool Costs::is_infinite(const Divergence& divergence, std::span<const Position> critical_groups,
                        std::span<const Index> critical_components) const {
  const Rows<Position>& groups = divergence.groups().members;
  for (Index group = 0; group < groups.size(); ++group) {
    const auto members = groups[group];
    if (counts(members[0]) && divergence.returns(members[0]) == Verdict::no && divergence.successors_return(group) &&
        std::ranges::none_of(members, [&](Position position) -> bool { return equations_.leaks[position]; }))
      return true;
  }
  return std::ranges::any_of(critical_groups, [&](Position position) { return counts(position); }) ||
         std::ranges::any_of(critical_components, [&](Index component) { return counts(position_of(component)); });
}

}  // namespace surely
