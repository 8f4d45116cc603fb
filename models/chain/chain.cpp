#include "models/chain/chain.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "support/progress.hpp"

namespace surely {
namespace {

// The coefficient of an edge together with the time and the marks of the node that it leaves.
class TimedCoefficients {
 public:
  TimedCoefficients(const Chain& chain, Coefficients& result) : chain_(chain), result_(result) {}

  Index of(Node node, Index weight) {
    const Index steps = chain_.words.length(chain_.nodes[node].word);
    const bool marked = !chain_.marks.empty() && chain_.marks[node].any();
    const auto make = [&] {
      const Coefficient& plain = chain_.coefficients[weight];
      return result_.intern({plain.weight, steps, marked ? chain_.marks[node] : Marks(), plain.symbol});
    };
    if (marked) return make();
    const auto [index, is_new] = seen_.insert({weight, steps});
    if (is_new) known_.push_back(make());
    return known_[index];
  }

 private:
  const Chain& chain_;
  Coefficients& result_;
  KeyTable seen_;
  std::vector<Index> known_;
};

Variable first_variable(const Chain& chain, Node node) { return 1 + chain.exits.start(node); }

void add_move(const Chain& chain, Node node, const Move& move, Equations& equations) {
  equations.moves.push(move);
  Variable onward = first_variable(chain, move.target);
  for (const Node exit : chain.exits[move.target]) {
    equations.system.add_term(chain.variable(node, exit), {move.coefficient, onward++, move.factor});
  }
}

void add_node(const Chain& chain, Node node, TimedCoefficients& timed, Equations& equations) {
  const NodeInfo& info = chain.nodes[node];
  if (info.kind == NodeKind::step) {
    for (const Edge& edge : chain.edges[node])
      add_move(chain, node, {timed.of(node, edge.via), one, edge.target}, equations);
  } else if (const Index unit = timed.of(node, Coefficients::unit); info.kind == NodeKind::call) {
    equations.moves.push({unit, one, info.entry});
    for (const Edge& edge : chain.edges[node]) {
      add_move(chain, node, {unit, chain.variable(info.entry, edge.via), edge.target}, equations);
    }
  } else {
    equations.system.add_term(first_variable(chain, node), {unit});
  }
  equations.moves.close_row();
  equations.leaks.push_back(info.leaks);
}

std::string describe_variable(const Chain& chain, Variable variable) {
  Node low = 0;
  for (Node high = chain.size(); high - low > 1;) {
    const Node middle = low + (high - low) / 2;
    (first_variable(chain, middle) <= variable ? low : high) = middle;
  }
  return fmt::format("from {} to {}", chain.describe(low), chain.describe(chain.exits.items()[variable - 1]));
}

}  // namespace

Variable Chain::variable(Node node, Node exit) const {
  const auto row = exits[node];
  return first_variable(*this, node) + static_cast<Index>(std::ranges::lower_bound(row, exit) - row.begin());
}

Equations equations_of(std::shared_ptr<const Chain> chain) {
  const Phase phase("equations");
  Equations equations;
  equations.system.add_variables(static_cast<Index>(chain->exits.items().size()));
  TimedCoefficients timed(*chain, equations.system.coefficients);
  std::vector<Variable> parts;
  for (Node node = 0; node < chain->size(); ++node) {
    add_node(*chain, node, timed, equations);
    parts.resize(chain->exits[node].size());
    std::iota(parts.begin(), parts.end(), first_variable(*chain, node));
    equations.system.add_budget(parts, one);
  }
  equations.system.seal();
  equations.start = chain->start;
  for (const Variable part : equations.system.parts(chain->start)) equations.outcomes.push_back({part});
  equations.describe_position = [chain](Position position) { return chain->describe(position); };
  equations.describe_variable = [chain](Variable variable) { return describe_variable(*chain, variable); };
  equations.chain = std::move(chain);
  return equations;
}

}  // namespace surely
