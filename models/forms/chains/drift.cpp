#include "models/forms/chains/drift.hpp"

#include <algorithm>
#include <map>
#include <queue>
#include <set>
#include <unordered_map>
#include <utility>

#include "algebra/flint_faults.hpp"

namespace surely {
namespace {

// A call may stand for several units of the counter: what follows its exit is then a call that stands for one less.
class Counter {
 public:
  explicit Counter(const Chain& chain) : chain_(chain) {}

  bool fits(Node start) {
    KeyTable reached;
    reached.insert({start});
    for (Index i = 0; i < reached.size(); ++i) {
      const Node node = reached[i][0];
      if (is_call(node) && !fits_call(node)) return false;
      if (is_call(node)) reached.insert({chain_.nodes[node].entry});
      for (const Edge& edge : chain_.edges[node]) reached.insert({edge.target});
    }
    return true;
  }

  Index units(Node call) const { return units_.at(call); }
  Node after(Node exit) const { return after_.contains(exit) ? after_.at(exit) : no_index; }

 private:
  bool is_call(Node node) const { return chain_.nodes[node].kind == NodeKind::call; }

  // Follows the first exit of each call, and gives no_index if that never leads to another kind of node.
  Index measure(Node node) {
    std::vector<Node> calls;
    for (; is_call(node) && units_.emplace(node, no_index).second; node = chain_.edges[node][0].target) {
      if (chain_.edges[node].empty()) return no_index;
      calls.push_back(node);
    }
    Index count = is_call(node) ? units_[node] : 0;
    for (; count != no_index && !calls.empty(); calls.pop_back()) units_[calls.back()] = ++count;
    return count;
  }

  bool fits_call(Node call) {
    const Index count = measure(call);
    return count != no_index && std::ranges::all_of(chain_.edges[call], [&](const Edge& edge) {
             const Node next = is_call(edge.target) ? chain_.nodes[edge.target].entry : edge.target;
             return measure(edge.target) == count - 1 && after_.emplace(edge.via, next).first->second == next;
           });
  }

  const Chain& chain_;
  std::unordered_map<Node, Index> units_;
  std::unordered_map<Node, Node> after_;
};

// The gain of a phase is the mean change of the counter until phase 0 is next met.
struct CounterPhase {
  std::map<Index, Rational> successors;
  std::set<Index> predecessors;
  Rational change;  // the mean, on the way to a successor
};

// The phases that `start` reaches, which is the first. Nothing if one of them does not lead back to it.
std::optional<std::vector<CounterPhase>> recurrent_phases(const Chain& chain, const Counter& counter, Node start) {
  KeyTable nodes;
  nodes.insert({start});
  std::vector<CounterPhase> phases;
  Graph graph;
  for (Index i = 0; i < nodes.size(); ++i, graph.close_row()) {
    const Node node = nodes[i][0];
    CounterPhase& phase = phases.emplace_back();
    const auto add = [&](Node next, const Rational& weight) { phase.successors[nodes.insert({next}).index] += weight; };
    if (chain.nodes[node].kind == NodeKind::step) {
      for (const Edge& edge : chain.edges[node]) add(edge.target, chain.coefficients[edge.via].weight);
    } else if (chain.nodes[node].kind == NodeKind::call) {
      phase.change = counter.units(node);
      add(chain.nodes[node].entry, 1);
    } else if (counter.after(node) != no_index) {
      phase.change = -1;
      add(counter.after(node), 1);
    }
    for (const auto& [next, weight] : phase.successors) graph.push(next);
  }
  if (strong_components(graph).members.size() > 1) return {};
  for (Index i = 0; i < phases.size(); ++i) {
    for (const Index next : graph[i]) phases[next].predecessors.insert(i);
  }
  return phases;
}

void bypass(std::vector<CounterPhase>& phases, Index index) {
  CounterPhase gone = std::exchange(phases[index], {});
  const Rational leaves = 1 - gone.successors[index];
  gone.successors.erase(index);
  gone.predecessors.erase(index);
  for (const auto& [next, weight] : gone.successors) phases[next].predecessors.erase(index);
  for (const Index earlier : gone.predecessors) {
    CounterPhase& phase = phases[earlier];
    const Rational visits = phase.successors.extract(index).mapped() / leaves;
    phase.change += visits * gone.change;
    for (const auto& [next, weight] : gone.successors) {
      phase.successors[next] += visits * weight;
      phases[next].predecessors.insert(earlier);
    }
  }
}

// Removes the phases whose removal adds few transitions, cheapest first. Gives the others, ascending.
std::vector<Index> bypass_sparse(std::vector<CounterPhase>& phases) {
  constexpr std::size_t most_new_transitions = 100;
  const auto cost = [&](Index i) { return phases[i].successors.size() * phases[i].predecessors.size(); };
  using Candidate = std::pair<std::size_t, Index>;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> queue;
  for (Index i = 1; i < phases.size(); ++i) queue.emplace(cost(i), i);
  std::vector<Index> kept{0};
  while (!queue.empty()) {
    const auto [old_cost, index] = queue.top();
    queue.pop();
    if (cost(index) > old_cost) {
      queue.emplace(cost(index), index);
    } else if (cost(index) > most_new_transitions) {
      kept.push_back(index);
    } else {
      bypass(phases, index);
    }
  }
  std::ranges::sort(kept);
  return kept;
}

class Matrix {
 public:
  Matrix(slong rows, slong columns) { fmpq_mat_init(&value_, rows, columns); }
  ~Matrix() { fmpq_mat_clear(&value_); }
  Matrix(const Matrix&) = delete;
  Matrix& operator=(const Matrix&) = delete;

  fmpq_mat_struct* get() { return &value_; }
  fmpq* at(slong row, slong column) { return fmpq_mat_entry(&value_, row, column); }

 private:
  fmpq_mat_struct value_;
};

int sign_of_first_gain(const std::vector<CounterPhase>& phases, const std::vector<Index>& kept) {
  const auto size = static_cast<slong>(kept.size());
  Matrix matrix(size, size), changes(size, 1), gains(size, 1);
  fmpq_mat_one(matrix.get());
  for (slong row = 0; row < size; ++row) {
    fmpq_set(changes.at(row, 0), phases[kept[row]].change.get());
    for (const auto& [next, weight] : phases[kept[row]].successors) {
      fmpq* entry = matrix.at(row, std::ranges::lower_bound(kept, next) - kept.begin());
      if (next != 0) fmpq_sub(entry, entry, weight.get());
    }
  }
  ensure(fmpq_mat_solve_dixon(gains.get(), matrix.get(), changes.get()), "every phase leads back to the first");

  // Lifting and reconstruction only propose the solution.
  for (slong row = 0; row < size; ++row) {
    fmpq* rest = changes.at(row, 0);
    for (slong column = 0; column < size; ++column) {
      if (!fmpq_is_zero(matrix.at(row, column))) fmpq_submul(rest, matrix.at(row, column), gains.at(column, 0));
    }
    confirm_library(fmpq_is_zero(rest));
  }
  return fmpq_sgn(gains.at(0, 0));
}

}  // namespace

std::optional<Drift> counter_drift(const Chain& chain, std::span<const Node> group) {
  const auto call = std::ranges::find_if(
      group, [&](Node node) { return std::ranges::binary_search(group, chain.nodes[node].entry); });
  Counter counter(chain);
  if (call == group.end() || !counter.fits(*call)) return {};
  auto phases = recurrent_phases(chain, counter, chain.nodes[*call].entry);
  if (!phases) return Drift::transient;
  const std::vector<Index> kept = bypass_sparse(*phases);
  if (kept.size() > max_dense_phases) return {};
  const int sign = sign_of_first_gain(*phases, kept);
  return sign < 0 ? Drift::negative : sign == 0 ? Drift::zero : Drift::positive;
}

}  // namespace surely
