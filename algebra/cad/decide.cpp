#include "algebra/cad/decide.hpp"

#include "algebra/cad/prepare.hpp"
#include "algebra/cad/tree.hpp"
#include "support/progress.hpp"

namespace surely::cad {
namespace {

std::vector<Variable> unknowns_of(const Formula& formula, const Settings& settings) {
  std::vector<Variable> unknowns = formula.free_variables();
  if (settings.constant) std::erase(unknowns, settings.constant->variable);
  return unknowns;
}

// A prepared formula with all that evaluates it.
struct Decider {
  Decider(const Formula& formula, const Settings& settings)
      : ready(prepared(formula)),
        workspace(settings.work_limit),
        basis(Point(workspace, settings.constant)),
        levels(settings.constant, lifting_order(unknowns_of(ready, settings), ready.polynomials())),
        evaluator(basis, ready, levels) {}
  ~Decider() {
    record_size("projection factors", basis.size());
    record_size("cells", workspace.cells());
  }

  Phase phase{"lifting"};
  Formula ready;
  Workspace workspace;
  Basis basis;
  Levels levels;
  Evaluator evaluator;
};

}  // namespace

bool is_satisfiable(const Formula& formula, const Settings& settings) {
  Decider decider(Formula::exists(unknowns_of(formula, settings), formula), settings);
  return decider.evaluator.truth(decider.basis.origin());
}

std::optional<std::map<Variable, Number>> satisfying_values(const Formula& formula, int digits,
                                                            const Settings& settings) {
  Decider decider(formula, settings);
  const auto point = decider.evaluator.satisfying_point();
  if (!point) return {};
  std::map<Variable, Number> values;
  for (const Variable variable : unknowns_of(formula, settings)) values[variable] = Exact::of(0, digits);
  for (Variable level = decider.basis.origin().size(); level < point->size(); ++level) {
    values[decider.levels.variables[level]] = point->number(level, digits);
  }
  return values;
}

Formula eliminate(const Formula& formula, const Settings& settings) {
  Decider decider(formula, settings);
  const std::size_t levels = decider.levels.variables.size();
  if (levels == decider.basis.origin().size()) return Formula(decider.evaluator.truth(decider.basis.origin()));
  const auto judge = [&](const Tree& tree, const Tree::Node& node) -> std::optional<Membership> {
    const auto truth = truth_on(decider.evaluator, tree, node, levels);
    if (!truth) return {};
    return *truth ? Membership::in : Membership::out;
  };
  return solution_formula(decider.basis, decider.evaluator.boundary(), decider.levels, judge);
}

}  // namespace surely::cad
