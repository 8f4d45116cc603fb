#include "algebra/cad/decide.hpp"

#include "algebra/cad/prepare.hpp"
#include "algebra/cad/tree.hpp"
#include "support/errors.hpp"
#include "support/progress.hpp"

namespace surely::cad {
namespace {

std::vector<Variable> unknowns_of(const Formula& formula, const Settings& settings) {
  std::vector<Variable> unknowns = formula.free_variables();
  if (settings.constant) std::erase(unknowns, settings.constant->variable);
  return unknowns;
}

// A prepared formula with all that evaluates it.
struct Problem {
  Problem(const Formula& formula, const Settings& settings)
      : ready(prepared(formula)),
        workspace(settings.work_limit),
        basis(Point(workspace, settings.constant)),
        levels(settings.constant, lifting_order(unknowns_of(ready, settings), ready.polynomials())),
        evaluator(basis, ready, levels) {}
  ~Problem() {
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
  Problem problem(Formula::exists(unknowns_of(formula, settings), formula), settings);
  return problem.evaluator.truth(problem.basis.origin());
}

std::optional<std::map<Variable, Number>> satisfying_values(const Formula& formula, int digits,
                                                            const Settings& settings) {
  Problem problem(formula, settings);
  const auto point = problem.evaluator.satisfying_point();
  if (!point) return {};
  std::map<Variable, Number> values;
  for (const Variable variable : unknowns_of(formula, settings)) values[variable] = Exact::of(0, digits);
  for (Variable level = problem.basis.origin().size(); level < point->size(); ++level) {
    values[problem.levels.variables[level]] = point->number(level, digits);
  }
  return values;
}

Formula eliminate(const Formula& formula, const Settings& settings) {
  Problem problem(formula, settings);
  const std::size_t levels = problem.levels.variables.size();
  if (levels == problem.basis.origin().size()) return Formula(problem.evaluator.truth(problem.basis.origin()));
  const auto judge = [&](const Tree& tree, const Tree::Node& node) -> std::optional<Membership> {
    const auto truth = truth_on(problem.evaluator, tree, node, levels);
    if (!truth) return {};
    return *truth ? Membership::in : Membership::out;
  };
  return solution_formula(problem.basis, problem.evaluator.boundary(), problem.levels, judge);
}

}  // namespace surely::cad
