#include "models/languages/ppd/decision_graph.hpp"

#include <fmt/core.h>
#include <tsl/robin_map.h>

#include <map>
#include <tuple>

#include "models/languages/ppd/relevance.hpp"
#include "support/progress.hpp"

namespace surely::delays {
namespace {

struct PairHash {
  std::size_t operator()(std::uint64_t key) const {
    key *= 0x9E3779B97F4A7C15ULL;
    return key ^ key >> 32;
  }
};

// Explores forwards, in order of running time and then of instruction, which every move increases. Nodes carry the
// number of their discovery until the end, when they are renumbered from the bottom up.
class Builder {
 public:
  Builder(const Program& program, const GraphOptions& options, const EndingObserver& observer)
      : program_(program),
        observer_(observer),
        moves_(program, options.watched, options.counts_waits),
        is_capped_(options.running_bound > DecisionGraph::max_running_time),
        bound_(is_capped_ ? DecisionGraph::max_running_time
                          : static_cast<Index>(*options.running_bound.floor().small())) {}

  DecisionGraph build() {
    const Index start = follow({}, moves_.first(bound_));
    while (!pending_.empty()) {
      const Layer layer = std::move(pending_.extract(pending_.begin()).mapped());
      for (const auto& [node, situation] : layer.nodes) expand(node, situation);
      layer_ends_.push_back(edges_.size());
      note_progress(edges_.size());
    }
    return renumbered(start);
  }

 private:
  static constexpr std::size_t max_edges = std::size_t{1} << 31;

  struct Layer {
    std::vector<std::pair<Index, Situation>> nodes;
    tsl::robin_map<std::uint64_t, Index, PairHash> numbers;
  };

  Index follow(const Situation& from, const Move& move) {
    const Index time = from.running_time + move.steps;
    if (move.arrival == Move::Arrival::late || time > bound_) return late();
    const Index waits = moves_.join(from.waits, move.waits);
    if (move.arrival != Move::Arrival::fork) {
      const bool is_violation = move.arrival == Move::Arrival::violation;
      const auto [entry, is_new] = endings_.try_emplace({time, waits, is_violation}, found_);
      if (is_new && observer_) observer_({is_violation, time, moves_.waits(waits)});
      found_ += is_new;
      return entry->second;
    }
    const Index instruction = moves_.state(move.state).instruction;
    if (time == bound_ && program_.code[instruction].takes_time()) return late();
    Layer& layer = pending_[{time, instruction}];
    const auto [entry, is_new] = layer.numbers.try_emplace(std::uint64_t{move.state} << 32 | waits, found_);
    if (is_new) layer.nodes.emplace_back(found_++, Situation{move.state, time, waits});
    return entry->second;
  }

  Index late() const {
    if (!is_capped_) return Arena::late;
    throw LimitReached(fmt::format("a run is longer than the limit of {} steps", DecisionGraph::max_running_time));
  }

  void expand(Index node, const Situation& situation) {
    for (const Move& move : moves_.from(situation.state, bound_ - situation.running_time))
      edges_.push({follow(situation, move), move.weight});
    edges_.close_row();
    expanded_.emplace_back(node, situation);
    if (edges_.items().size() > max_edges)
      throw LimitReached(fmt::format("the decision graph has more edges than the limit of {}", max_edges));
  }

  DecisionGraph renumbered(Index start) {
    DecisionGraph graph{{}, {}, moves_.take_states(), moves_.all_waits()};
    Arena& arena = graph.arena;
    arena.weights = moves_.all_weights();
    std::vector<Index> number(found_, Arena::late);
    for (const auto& [key, node] : endings_) {
      const auto& [time, waits, is_violation] = key;
      number[node] = arena.first_inner();
      arena.endings.push_back({is_violation, time, graph.waits[waits]});
    }
    arena.add_leaves();
    graph.situations.reserve(found_);
    graph.situations.resize(arena.size());
    std::vector<Edge> row;
    for (std::size_t layer = layer_ends_.size() - 1; layer > 0; --layer) {
      for (Index i = layer_ends_[layer - 1]; i < layer_ends_[layer]; ++i) {
        const auto& [node, situation] = expanded_[i];
        row.clear();
        for (const Edge& edge : edges_[i]) row.push_back({number[edge.target], edge.weight});
        const Instruction& fork = program_.code[graph.states[situation.state].instruction];
        number[node] = arena.add_node(fork.kind == Instruction::Kind::choose, row);
        graph.situations.push_back(situation);
      }
      arena.close_layer();
    }
    arena.start = number[start];
    return graph;
  }

  const Program& program_;
  const EndingObserver& observer_;
  Moves moves_;
  bool is_capped_;
  Index bound_;
  Index found_ = 1;
  std::map<std::pair<Index, Index>, Layer> pending_;
  std::map<std::tuple<Index, Index, bool>, Index> endings_;
  std::vector<std::pair<Index, Situation>> expanded_;
  Rows<Edge> edges_;
  std::vector<Index> layer_ends_{0};
};

}  // namespace

DecisionGraph decision_graph(const Program& program, const GraphOptions& options, const EndingObserver& observer) {
  const Phase phase("exploring");
  ensure(options.running_bound.sign() >= 0, "a bound is not negative");
  DecisionGraph graph = Builder(program, options, observer).build();
  graph.matters = [relevance = Relevance(program, {})](Index instruction, Index variable) {
    return relevance.matters(instruction, variable);
  };

  record_size("nodes", graph.arena.size());
  record_size("edges", graph.arena.edges.items().size());
  record_size("endings", graph.arena.endings.size());
  return graph;
}

ParametricGraph parametric_graph(const Program& program, const GraphOptions& options) {
  ParametricGraph result{
      decision_graph(program, options), {program.parameters.begin(), program.parameters.end()}, {}, {}};
  std::vector<Polynomial> variables;
  Expr::Parts names;
  for (const Parameter& parameter : program.parameters) {
    variables.push_back(Polynomial::variable(variables.size()));
    names.push_back(Expr::name(parameter.name));
  }
  for (const Chance& chance : program.chances)
    result.chances.push_back(chance.evaluate(variables, [](const Rational& value) { return Polynomial(value); }));

  for (const Distribution& distribution : program.distributions) {
    Polynomial sum;
    for (const Index chance : distribution.chances) sum += result.chances[chance];
    if (sum == 1) continue;
    const std::string text = "these weights sum to " + sum.expr(names).str("^");
    if (sum.constant()) program.source->fail(distribution.offset, text + ", not to 1");
    program.source->warn(distribution.offset, text + ", so they are a distribution only where that is 1");
    result.vanishing.push_back(sum - 1);
  }
  return result;
}

}  // namespace surely::delays
