#include "models/forms/chains/chain.hpp"

#include <fmt/core.h>
#include <tsl/robin_map.h>

#include <algorithm>

#include "models/forms/equations/divergence.hpp"
#include "support/idioms.hpp"
#include "support/progress.hpp"

namespace surely {
namespace {

struct Hash {
  std::size_t operator()(std::uint64_t key) const { return key * 0x9E3779B97F4A7C15ULL >> 32; }
};

// The coefficient of an edge together with the time and the marks of the node that it leaves.
class TimedCoefficients {
 public:
  TimedCoefficients(const Chain& chain, Coefficients& result) : chain_(chain), result_(result) {}

  tsl::robin_map<std::uint64_t, Index, Hash> of_exit;

  Index of(Node node, Index weight) {
    const Index steps = chain_.words.length(chain_.nodes[node].word);
    const bool marked = !chain_.marks.empty() && chain_.marks[node].any();
    const auto make = [&] {
      const Coefficient& plain = chain_.coefficients[weight];
      ensure(plain.weight.sign() > 0, "an edge has a positive weight");
      return result_.intern(
          {plain.weight, plain.steps + steps, marked ? chain_.marks[node] : plain.marks, plain.symbol, plain.cost});
    };

    if (marked) return make();
    const auto [entry, is_new] = known_.try_emplace(std::uint64_t{steps} << 32 | weight);
    if (is_new) entry.value() = make();
    return entry->second;
  }

 private:
  const Chain& chain_;
  Coefficients& result_;
  tsl::robin_map<std::uint64_t, Index, Hash> known_;
};

Variable first_variable(const Chain& chain, Node node) { return 1 + chain.exits.start(node); }

// The first move of a call goes to its entry, and the others to where it continues.
void add_moves(const Chain& chain, TimedCoefficients& timed, Rows<Move>& moves) {
  for (Node node = 0; node < chain.size(); ++node) {
    const NodeInfo& info = chain.nodes[node];
    if (info.kind == NodeKind::step) {
      for (const Edge& edge : chain.edges[node]) moves.push({timed.of(node, edge.via), one, edge.target});
    } else if (const Index unit = timed.of(node, Coefficients::unit); info.kind == NodeKind::call) {
      moves.push({unit, one, info.entry});
      for (const Edge& edge : chain.edges[node]) moves.push({unit, chain.variable(info.entry, edge.via), edge.target});
    } else {
      timed.of_exit.emplace(node, unit);
    }
    moves.close_row();
  }
}

void add_positions(const Chain& chain, Equations& equations) {
  equations.leaks.resize(chain.size());
  for (Node node = 0; node < chain.size(); ++node) {
    if (chain.nodes[node].leaks) equations.leaks[node] = true;
    equations.system.add_budget(first_variable(chain, node), first_variable(chain, node + 1), one);
  }
}

// No term is zero, since a node has a variable only for the exits that it can reach.
void add_terms(const Chain& chain, const TimedCoefficients& timed, Equations& equations) {
  equations.system.set_terms(chain.size(), [&](Node node, const auto& emit) {
    const NodeKind kind = chain.nodes[node].kind;
    if (kind == NodeKind::exit) emit(first_variable(chain, node), Term{timed.of_exit.at(node)});
    for (const Move& move : equations.moves[node].subspan(kind == NodeKind::call)) {
      Variable onward = first_variable(chain, move.target);
      for (const Node exit : chain.exits[move.target])
        emit(chain.variable(node, exit), Term{move.coefficient, onward++, move.factor});
    }
  });
}

std::string describe_variable(const Chain& chain, Variable variable) {
  if (variable > chain.exits.items().size()) return "a sum over paths";  // of a stage that a translation has added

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
  if (row.size() == 1) return first_variable(*this, node);
  return first_variable(*this, node) + static_cast<Index>(std::ranges::lower_bound(row, exit) - row.begin());
}

Equations equations_of(std::shared_ptr<const Chain> chain) {
  const Phase phase("equations");
  Equations equations;
  equations.system.add_variables(static_cast<Index>(chain->exits.items().size()));
  TimedCoefficients timed(*chain, equations.system.coefficients);
  side_by_side(
      chain->size(), [&] { add_moves(*chain, timed, equations.moves); }, [&] { add_positions(*chain, equations); });
  add_terms(*chain, timed, equations);
  {
    const Phase finding("components");
    side_by_side(
        chain->size(), [&] { equations.system.seal(); }, [&] { equations.groups = groups_of(equations.moves); });
  }

  equations.start = chain->start;
  for (const Variable part : equations.system.parts(chain->start)) equations.outcomes.push_back({part});
  equations.describe_position = [chain](Position position) { return chain->describe(position); };
  equations.describe_variable = [chain](Variable variable) { return describe_variable(*chain, variable); };
  equations.chain = std::move(chain);
  return equations;
}

bool Equations::is_node(Position position) const { return chain && position < chain->size(); }

std::vector<Variable> add_visits(Equations& equations) {
  const Chain& chain = *equations.chain;
  System& system = equations.system;
  std::vector<Variable> visits(chain.size(), no_index);
  system.add_term(visits[chain.start] = system.add_variables(), {});

  for (std::vector<Node> open{chain.start}; !open.empty();) {
    const Node node = take_last(open);
    for (const Move& move : equations.moves[node].subspan(chain.nodes[node].kind == NodeKind::call)) {
      if (chain.exits[move.target].empty()) continue;  // it might be visited for ever
      if (visits[move.target] == no_index) {
        visits[move.target] = system.add_variables();
        open.push_back(move.target);
      }
      system.add_term(visits[move.target], {move.coefficient, visits[node], move.factor});
    }
  }
  system.seal();
  return visits;
}

}  // namespace surely
