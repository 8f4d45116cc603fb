#include "solvers/regions/recursive/symbolic.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "models/forms/equations/divergence.hpp"
#include "models/forms/equations/elimination.hpp"
#include "models/forms/equations/quantities.hpp"
#include "solvers/regions/recursive/cases.hpp"
#include "support/progress.hpp"

namespace surely::regions {
namespace {

using cad::Formula;
using Members = std::span<const Variable>;

constexpr std::size_t max_cases = 256;
constexpr std::size_t max_unknowns = 24;  // in one component

std::vector<RationalFunction> weights_of(const System& system, const Stratum& stratum) {
  std::vector<RationalFunction> weights;
  for (Index index = 0; index < system.coefficients.size(); ++index) {
    const Coefficient& coefficient = system.coefficients[index];
    weights.emplace_back(coefficient.weight);
    if (coefficient.symbol != no_index) weights.back() = weights.back() * stratum.symbols[coefficient.symbol];
  }
  return weights;
}

class SymbolicSolver {
 public:
  SymbolicSolver(const Equations& equations, const Property& property, const Stratum& stratum,
                 const cad::Settings& settings)
      : system_(equations.system),
        property_(property),
        stratum_(stratum),
        settings_(settings),
        calculator_(settings.work_limit),
        weights_(weights_of(system_, stratum)),
        splitter_(stratum.dimension, weights_, calculator_) {
    for (const Outcome& outcome : equations.outcomes) outcomes_.push_back(outcome.variable);
    matters_ = cone_of(system_, outcomes_);
    budgets_ = Graph::gather(system_.size(), [&](const auto& emit) {
      for (Index budget = 0; property.kind != Property::threshold && budget < system_.budget_count(); ++budget) {
        for (const Variable part : system_.cap(budget) == no_index ? Members() : system_.parts(budget))
          emit(part, budget);
      }
    });
  }

  Formula run() {
    std::vector<Case> cases(1);
    cases[0].values.resize(system_.size());
    cases[0].values[one] = 1;
    cases[0].next_unknown = static_cast<Variable>(stratum_.dimension);
    takes_time_ = timed_components(system_);

    for (Index component = 1; component < system_.components().size(); ++component) {
      if (!matters_[system_.components()[component][0]]) continue;
      for (Case& current : std::exchange(cases, {})) solve(component, std::move(current), cases);
      if (cases.size() > max_cases)
        throw LimitReached(fmt::format("the solution splits into more than {} cases", max_cases));
    }

    std::vector<Formula> parts;
    for (Case& current : cases) parts.push_back(conclude(current));
    return Formula::any_of(parts);
  }

 private:
  void solve(Index component, Case current, std::vector<Case>& results) {
    const Members members = system_.components()[component];
    if (!system_.is_recursive(component)) {
      current.values[members[0]] = evaluate(members[0], current);
      results.push_back(std::move(current));
      return;
    }

    if (!(system_.is_linear(component) ? solve_linear(members, current) : solve_nonlinear(component, current))) return;
    std::vector<Case> pieces = splitter_.split(std::move(current));
    for (Case& piece : pieces) {
      if (pieces.size() == 1 || may_occur(piece)) results.push_back(std::move(piece));
    }
  }

  RationalFunction evaluate(Variable variable, const Case& known) {
    RationalFunction total;
    for (const Term& term : system_.terms(variable)) {
      const RationalFunction factors = calculator_.product(*known.values[term.left], *known.values[term.right]);
      calculator_.add_product(total, weights_[term.coefficient], factors);
    }
    return total;
  }

  // What is left of a cap that the variable must fill, if all else about that position is known.
  std::optional<RationalFunction> remainder(Variable variable, const Case& known) {
    for (const Index budget : budgets_[variable]) {
      const auto is_known = [&](Variable part) { return part == variable || known.values[part]; };
      if (!known.values[system_.cap(budget)] || !std::ranges::all_of(system_.parts(budget), is_known)) continue;
      RationalFunction rest = *known.values[system_.cap(budget)];
      for (const Variable part : system_.parts(budget)) {
        if (part != variable) rest = rest - *known.values[part];
      }
      return rest;
    }
    return {};
  }

  // Values every open member that it can, and notes those whose own equation was not used. Gives an open one, if any.
  std::optional<Variable> propagate(Members members, Case& current, std::vector<Variable>& assumed) {
    std::map<Variable, std::size_t> awaited;
    for (bool progress = true; std::exchange(progress, false);) {
      awaited.clear();
      calculator_.spend(static_cast<double>(members.size()));
      for (const Variable member : members) {
        if (current.values[member]) continue;
        bool is_ready = true;
        system_.for_each_input(member, [&](Variable input) {
          if (!current.values[input]) awaited[input] += budgets_[input].empty() ? 1 : 2, is_ready = false;
        });
        if ((current.values[member] = remainder(member, current))) {
          assumed.push_back(member);
        } else if (is_ready) {
          current.values[member] = evaluate(member, current);
        }
        progress = progress || current.values[member];
      }
    }
    if (awaited.empty()) return {};
    return std::ranges::max_element(awaited, {}, [](const auto& entry) { return entry.second; })->first;
  }

  bool add_equations(const std::vector<Variable>& assumed, Case& current) {
    for (const Variable member : assumed)
      current.equations.push_back(evaluate(member, current) - *current.values[member]);
    return std::ranges::all_of(
        assumed, [&](Variable member) { return current.require(*current.values[member], cad::positive); });
  }

  // Eliminates in x = A x + b, where A is the derivative by the members. The constants b are the terms without
  // members, which only a linear component needs.
  Elimination<RationalFunction> eliminated(Members members, const Case& known, bool with_constants) {
    std::vector<LinearRow<RationalFunction>> rows(members.size());
    const Index component = system_.component_of(members[0]);
    for (std::size_t row = 0; row < members.size(); ++row) {
      for (const Term& term : system_.terms(members[row])) {
        const RationalFunction& weight = weights_[term.coefficient];
        bool is_constant = true;
        for (const auto& [own, other] : {std::pair(term.left, term.right), std::pair(term.right, term.left)}) {
          if (system_.component_of(own) != component) continue;
          const auto column = static_cast<Index>(std::ranges::lower_bound(members, own) - members.begin());
          calculator_.add_product(rows[row].entries[column], weight, *known.values[other]);
          is_constant = false;
        }
        if (!is_constant || !with_constants) continue;

        const RationalFunction factors = calculator_.product(*known.values[term.left], *known.values[term.right]);
        calculator_.add_product(rows[row].constant, weight, factors);
      }
    }

    // A pivot of 1 makes no fraction and no condition.
    const auto add_product = std::bind_front(&Calculator::add_product, &calculator_);
    return {std::move(rows), static_cast<Index>(members.size()), {.defers_loops = true}, add_product};
  }

  // The least solution is finite, so it is the only one, and no pivot vanishes.
  bool solve_linear(Members members, Case& current) {
    std::vector<Variable> assumed;
    if (!propagate(members, current, assumed)) return add_equations(assumed, current);

    const auto solved = eliminated(members, current, true);
    if (solved.is_singular()) return false;
    auto solution = solved.solution(std::vector<RationalFunction>(members.size()));
    for (std::size_t i = 0; i < members.size(); ++i) current.values[members[i]] = std::move(solution[i]);
    return true;
  }

  bool solve_nonlinear(Index component, Case& current) {
    const Members members = system_.components()[component];
    const Variable first_unknown = current.next_unknown;
    std::vector<Variable> assumed;
    while (const auto open = propagate(members, current, assumed)) {
      if (current.next_unknown - first_unknown == max_unknowns) {
        throw LimitReached(fmt::format("a component has more than {} unknowns", max_unknowns));
      }
      current.values[*open] = Polynomial::variable(current.next_unknown++);
      assumed.push_back(*open);
    }

    if (!add_equations(assumed, current)) return false;
    if (assumed.size() == current.next_unknown - first_unknown && !remove_loops(first_unknown, current)) return false;

    // The pivots single out the least solution.
    const std::vector<RationalFunction> pivots = eliminated(members, current, false).pivots();
    const bool may_be_critical = property_.kind != Property::past || !takes_time_[component];
    for (std::size_t i = 0; i < pivots.size(); ++i) {
      if (!current.require(pivots[i], may_be_critical && i + 1 == members.size() ? cad::at_least_zero : cad::positive))
        return false;
    }
    return true;
  }

  // Equation i is that of unknown i. Where it reads u = a u + b, and another unknown remains, 1 - a is a positive
  // pivot.
  bool remove_loops(Variable first_unknown, Case& current) {
    std::size_t left = current.equations.size();
    for (Variable i = 0; i < current.equations.size() && left > 1; ++i) {
      const RationalFunction equation = current.equations[i];
      const Variable unknown = first_unknown + i;
      if (equation.numerator().degree(unknown) != 1 || equation.denominator().degree(unknown) > 0) continue;
      const Polynomial slope = equation.numerator().coefficient(unknown, 1);
      if (!current.require({-slope, equation.denominator()}, cad::positive)) return false;
      if (!current.substitute(unknown, {-equation.numerator().coefficient(unknown, 0), slope}, calculator_))
        return false;
      --left;
    }
    return true;
  }

  // Tests the conditions that are cheap to test.
  bool may_occur(const Case& candidate) const {
    const Formula whole = candidate.formula();
    std::vector<Formula> parts{stratum_.formula};
    const bool is_small =
        (whole && stratum_.formula).free_variables().size() <= std::max<std::size_t>(2, stratum_.dimension);
    for (const Formula& part : whole.kind() == Formula::conjunction ? whole.parts() : std::vector{whole}) {
      if (is_small || part.free_variables().empty() || part.free_variables().back() < stratum_.dimension)
        parts.push_back(part);
    }
    return cad::is_satisfiable(Formula::all_of(parts), settings_);
  }

  Formula conclude(Case& current) {
    RationalFunction probability;
    for (const Variable outcome : outcomes_) probability = calculator_.sum(probability, *current.values[outcome]);
    const Threshold goal = property_.kind == Property::threshold ? property_.bound : Threshold{Relation::equal, 1};
    if (!current.require(probability - goal.bound, cad::signs_of(goal.relation))) return Formula(false);
    const Formula formula = current.formula();
    std::vector<Variable> unknowns = formula.free_variables();
    std::erase_if(unknowns, [&](Variable variable) { return variable < stratum_.dimension; });
    return unknowns.empty() ? formula
                            : cad::eliminate(stratum_.formula && Formula::exists(unknowns, formula), settings_);
  }

  const System& system_;
  const Property& property_;
  const Stratum& stratum_;
  const cad::Settings& settings_;
  Calculator calculator_;
  const std::vector<RationalFunction> weights_;  // of each coefficient
  Splitter splitter_;
  std::vector<Variable> outcomes_;
  std::vector<bool> matters_, takes_time_;  // of each variable; of each component
  Graph budgets_;                           // those that each variable is assumed to help fill
};

}  // namespace

Formula where_holds(const Equations& equations, const Property& property, const Stratum& stratum,
                    const cad::Settings& settings) {
  const Phase phase("symbolic solution");
  const Verdict by_graph = Divergence(equations).returns(equations.start);
  if (property.kind != Property::threshold && by_graph == Verdict::no) return Formula(false);
  if (property.kind == Property::ast && by_graph == Verdict::yes) return Formula(true);
  if (property.kind == Property::threshold) {
    // Against 1 a comparison is a question about almost-sure termination, and against 0 one about the graph.
    const Threshold& goal = property.bound;
    const int least = equations.outcomes.empty() ? (-goal.bound).sign() : 1;
    if (equations.outcomes.empty() || goal.bound <= 0) return Formula(goal.accepts(least));
    if (goal.bound > 1) return Formula(goal.accepts(-1));
    if (goal.bound == 1 || by_graph == Verdict::yes) {
      const Formula certain = where_holds(equations, {Property::ast}, stratum, settings);
      return (certain && Formula(goal.accepts((1 - goal.bound).sign()))) || (!certain && Formula(goal.accepts(-1)));
    }
  }
  return SymbolicSolver(equations, property, stratum, settings).run();
}

}  // namespace surely::regions
