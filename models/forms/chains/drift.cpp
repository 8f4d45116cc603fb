#include "models/forms/chains/drift.hpp"

#include <algorithm>
#include <unordered_map>

#include "models/forms/equations/elimination.hpp"
#include "support/idioms.hpp"

namespace surely {
namespace {

// A call may stand for several units of the counter: what follows its exit is then a call that stands for one less.
class OneCounter {
 public:
  explicit OneCounter(const Chain& chain) : chain_(chain) {}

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

// The gain of a phase is the mean change of the counter until the first phase is next met. These are the equations of
// the gains, for the phases that `start` reaches, which is the first. Nothing if one of them does not lead back to it.
std::optional<std::vector<LinearRow<Rational>>> gain_equations(const Chain& chain, const OneCounter& counter,
                                                               Node start) {
  KeyTable phases;
  phases.insert({start});
  std::vector<LinearRow<Rational>> rows;
  Graph graph;
  for (Index i = 0; i < phases.size(); ++i, graph.close_row()) {
    const Node node = phases[i][0];
    LinearRow<Rational>& row = rows.emplace_back();
    const auto add = [&](Node target, const Rational& weight) {
      const Index next = phases.insert({target}).index;
      graph.push(next);
      if (next != 0) row.entries[next] += weight;
    };

    if (chain.nodes[node].kind == NodeKind::step) {
      for (const Edge& edge : chain.edges[node]) add(edge.target, chain.coefficients[edge.via].weight);
    } else if (chain.nodes[node].kind == NodeKind::call) {
      row.constant = counter.units(node);
      add(chain.nodes[node].entry, 1);
    } else if (counter.after(node) != no_index) {
      row.constant = -1;
      add(counter.after(node), 1);
    }
  }
  if (strong_components(graph).members.size() > 1) return {};
  return rows;
}

class Matrix : Pinned {
 public:
  Matrix(slong rows, slong columns) { fmpq_mat_init(&value_, rows, columns); }
  ~Matrix() { fmpq_mat_clear(&value_); }

  fmpq_mat_struct* get() { return &value_; }
  fmpq* at(slong row, slong column) { return fmpq_mat_entry(&value_, row, column); }

 private:
  fmpq_mat_struct value_;
};

// The rows that sparse elimination keeps are dense, and there Dixon's lifting is far quicker. It only proposes.
std::map<Index, Rational> proposed_gains(const Elimination<Rational>& sparse) {
  const std::vector<Index> kept(sparse.kept().begin(), sparse.kept().end());
  const auto size = std::ssize(kept);
  Matrix matrix(size, size), changes(size, 1), gains(size, 1);
  fmpq_mat_one(matrix.get());
  for (slong row = 0; row < size; ++row) {
    fmpq_set(changes.at(row, 0), sparse.row(kept[row]).constant.get());
    for (const auto& [next, weight] : sparse.row(kept[row]).entries) {
      fmpq* entry = matrix.at(row, std::ranges::lower_bound(kept, next) - kept.begin());
      fmpq_sub(entry, entry, weight.get());
    }
  }

  fmpq_mat_solve_dixon(gains.get(), matrix.get(), changes.get());
  std::map<Index, Rational> result;
  for (slong row = 0; row < size; ++row) fmpq_set(result[kept[row]].get(), gains.at(row, 0));
  return result;
}

// Every phase leads back to the first, so the equations have no other solution.
bool are_gains(std::map<Index, Rational> gains, const Elimination<Rational>& sparse) {
  // As integers, they are summed without a long gcd for each term.
  Rational scale = 1;
  for (const auto& [phase, gain] : gains) scale *= (gain * scale).denominator();
  for (auto& [phase, gain] : gains) gain *= scale;

  return std::ranges::all_of(sparse.kept(), [&](Index phase) {
    Rational sum = sparse.row(phase).constant * scale;
    for (const auto& [next, weight] : sparse.row(phase).entries) sum += weight * gains[next];
    return sum == gains[phase];
  });
}

}  // namespace

std::optional<Drift> counter_drift(const Chain& chain, std::span<const Node> group) {
  const auto call = std::ranges::find_if(
      group, [&](Node node) { return std::ranges::binary_search(group, chain.nodes[node].entry); });
  OneCounter counter(chain);
  if (call == group.end() || !counter.fits(*call)) return {};

  auto rows = gain_equations(chain, counter, chain.nodes[*call].entry);
  if (!rows) return Drift::transient;
  const auto phases = static_cast<Index>(rows->size());
  const Elimination<Rational> sparse(std::move(*rows), phases, {.first_row = 1, .most_fill = 100},
                                     [](Rational& total, const Rational& a, const Rational& b) { total += a * b; });
  if (sparse.is_singular() || sparse.kept().size() > max_dense_phases) return {};

  const std::map<Index, Rational> gains = proposed_gains(sparse);
  if (!are_gains(gains, sparse)) return {};
  const int sign = gains.at(0).sign();
  return sign < 0 ? Drift::negative : sign == 0 ? Drift::zero : Drift::positive;
}

}  // namespace surely
