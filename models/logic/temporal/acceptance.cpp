#include "models/logic/temporal/acceptance.hpp"

#include <algorithm>

#include "models/forms/chains/frame_paths.hpp"
#include "support/errors.hpp"
#include "support/progress.hpp"

namespace surely {
namespace {

// The diverging positions that the start reaches through such positions, numbered in breadth-first order.
struct StepChain {
  std::vector<Position> positions;
  std::vector<Index> vertex_of;  // no_index for the other positions
  std::vector<Index> parents;
  Graph graph;
};

StepChain step_chain(const Equations& equations, const std::vector<bool>& diverges) {
  ensure(diverges[equations.start], "the start of a product never returns");
  StepChain chain{{equations.start}, std::vector<Index>(equations.position_count(), no_index), {no_index}, {}};
  chain.vertex_of[equations.start] = 0;
  for (Index vertex = 0; vertex < chain.positions.size(); ++vertex) {
    ensure(!equations.leaks[chain.positions[vertex]], "a product loses no runs");
    for (const Move& move : equations.moves[chain.positions[vertex]]) {
      if (!diverges[move.target]) continue;
      if (chain.vertex_of[move.target] == no_index) {
        chain.vertex_of[move.target] = static_cast<Index>(chain.positions.size());
        chain.positions.push_back(move.target);
        chain.parents.push_back(vertex);
      }
      chain.graph.push(chain.vertex_of[move.target]);
    }
    chain.graph.close_row();
    ensure(!chain.graph[vertex].empty(), "a run that never returns has a next move");
  }
  return chain;
}

// For each component of the system, the marks on its terms and on all terms below them.
std::vector<Marks> marks_below(const System& system) {
  std::vector<Marks> marks(system.components().size());
  for (Index component = 0; component < marks.size(); ++component) {
    for (const Variable variable : system.components()[component]) {
      for (const Term& term : system.terms(variable)) {
        marks[component] |= system.coefficients[term.coefficient].marks | marks[system.component_of(term.left)] |
                            marks[system.component_of(term.right)];
      }
    }
  }
  return marks;
}

// What can become of the runs from a component of the step chain.
struct Fate {
  bool can_hold = false, can_fail = false, is_bottom = false;
};

class StepChainAnalysis {
 public:
  StepChainAnalysis(Equations& equations, const std::vector<bool>& diverges)
      : equations_(equations), chain_(step_chain(equations, diverges)), components_(strong_components(chain_.graph)) {
    record_size("step chain", chain_.positions.size());
  }

  void judge(const std::function<bool(const Marks&)>& accepts, bool steps_only) {
    const std::vector<Marks> below = steps_only ? std::vector<Marks>() : marks_below(equations_.system);
    fates_.resize(components_.members.size());
    for (const Index bottom : bottom_components(chain_.graph, components_)) {
      const bool accepted = accepts(recurring_marks(bottom, below));
      fates_[bottom] = {accepted, !accepted, true};
    }

    // The components are bottom up, so one pass hands the fates on.
    for (Index component = 0; component < fates_.size(); ++component) {
      for (const Index vertex : components_.members[component]) {
        for (const Index next : chain_.graph[vertex]) {
          fates_[component].can_hold |= fate(next).can_hold;
          fates_[component].can_fail |= fate(next).can_fail;
        }
      }
    }
  }

  const Fate& fate(Index vertex) const { return fates_[components_.of[vertex]]; }

  Account account() const {
    Account result;
    if (chain_.positions.size() > Account::most_states) return result;
    for (Index vertex = 0; vertex < chain_.positions.size(); ++vertex) {
      result.states.push_back({chain_.positions[vertex],
                               "",
                               {chain_.graph[vertex].begin(), chain_.graph[vertex].end()},
                               vertex == 0,
                               fate(vertex).is_bottom,
                               fate(vertex).can_hold});
    }
    return result;
  }

  std::vector<Position> failing_path() const {
    Index vertex = 0;
    while (!fate(vertex).is_bottom || !fate(vertex).can_fail) ++vertex;
    std::vector<Position> path;
    for (; vertex != no_index; vertex = chain_.parents[vertex]) path.push_back(chain_.positions[vertex]);
    std::ranges::reverse(path);
    if (!equations_.is_node(equations_.start)) return path;
    return with_frames(*equations_.chain, path, [&](Node call) { return fate(chain_.vertex_of[call]).can_hold; });
  }

  // The weight a(p) of the accepted runs that never return from p is d(p) where none can fail, and elsewhere follows
  // the moves. Almost every run meets a capped position of the first kind or is rejected, so a is the least solution.
  Variable add_probability(Account& account) {
    System& system = equations_.system;
    const std::vector<Index> needed = needed_vertices();
    std::vector<Variable> weights(chain_.positions.size(), no_index);

    for (const Index vertex : needed) {
      if (is_settled(vertex)) weights[vertex] = add_sum(system.parts(chain_.positions[vertex]));
    }
    system.seal();

    for (const Index vertex : needed) {
      const Variable sum = weights[vertex], cap = system.cap(chain_.positions[vertex]);
      if (!is_settled(vertex)) {
        weights[vertex] = system.add_variables();
      } else {
        weights[vertex] = sum == no_index ? cap : system.add_quotient({cap, sum, one});
      }
      account.name(sum, [&] { return "returning from state s" + std::to_string(vertex); });
      account.name(weights[vertex],
                   [&] { return "never returning from state s" + std::to_string(vertex) + ", and accepted"; });
    }

    for (const Index vertex : needed) {
      if (is_settled(vertex)) continue;
      for (const Move& move : equations_.moves[chain_.positions[vertex]]) {
        const Index next = chain_.vertex_of[move.target];
        if (next != no_index && fate(next).can_hold)
          system.add_term(weights[vertex], {move.coefficient, weights[next], move.factor});
      }
    }
    system.seal();
    ensure(!system.is_zero(weights[0]), "each cycle of moves passes a position with a cap");
    return weights[0];
  }

 private:
  Marks recurring_marks(Index bottom, const std::vector<Marks>& below) const {
    const System& system = equations_.system;
    Marks marks;
    bool has_cap = false;
    for (const Index vertex : components_.members[bottom]) {
      has_cap |= system.cap(chain_.positions[vertex]) != no_index;
      for (const Move& move : equations_.moves[chain_.positions[vertex]]) {
        if (chain_.vertex_of[move.target] == no_index) continue;
        marks |= system.coefficients[move.coefficient].marks;
        if (!below.empty()) marks |= below[system.component_of(move.factor)];
      }
    }
    ensure(has_cap, "each cycle of moves passes a position with a cap");
    return marks;
  }

  bool is_settled(Index vertex) const {
    return !fate(vertex).can_fail && equations_.system.cap(chain_.positions[vertex]) != no_index;
  }

  std::vector<Index> needed_vertices() const {
    std::vector<Index> needed{0};
    std::vector<bool> seen(chain_.positions.size());
    seen[0] = true;
    for (std::size_t i = 0; i < needed.size(); ++i) {
      if (is_settled(needed[i])) continue;
      for (const Index next : chain_.graph[needed[i]]) {
        if (seen[next] || !fate(next).can_hold) continue;
        seen[next] = true;
        needed.push_back(next);
      }
    }
    return needed;
  }

  // no_index if the sum is zero.
  Variable add_sum(std::span<const Variable> parts) {
    System& system = equations_.system;
    if (std::ranges::all_of(parts, [&](Variable part) { return system.is_zero(part); })) return no_index;
    if (parts.size() == 1) return parts[0];
    const Variable sum = system.add_variables();
    for (const Variable part : parts) system.add_term(sum, {Coefficients::unit, part});
    return sum;
  }

  Equations& equations_;
  StepChain chain_;
  Components components_;
  std::vector<Fate> fates_;
};

}  // namespace

Likelihood acceptance(Equations& equations, const std::vector<bool>& diverges,
                      const std::function<bool(const Marks&)>& accepts, bool steps_only, bool quantitative,
                      Account& account) {
  const Phase phase("acceptance");
  StepChainAnalysis analysis(equations, diverges);
  analysis.judge(accepts, steps_only);

  Likelihood result;
  result.can_hold = analysis.fate(0).can_hold;
  result.can_fail = analysis.fate(0).can_fail;
  if (result.can_fail) result.failing_path = analysis.failing_path();
  account = analysis.account();
  if (quantitative && result.can_hold && result.can_fail) result.probability = analysis.add_probability(account);
  return result;
}

}  // namespace surely
