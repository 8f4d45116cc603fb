#include "models/languages/ppd/decision_graph.hpp"

#include <fmt/core.h>
#include <tsl/robin_map.h>

#include <algorithm>
#include <map>
#include <span>
#include <tuple>

#include "models/languages/ppd/evaluator.hpp"
#include "models/languages/ppd/relevance.hpp"
#include "support/progress.hpp"

namespace surely::delays {
namespace {

using Kind = Instruction::Kind;
using Counts = std::vector<std::pair<Index, Index>>;  // rate and count, ascending

void add(Counts& counts, Index rate, Index count) {
  auto place = std::ranges::lower_bound(counts, std::pair{rate, Index{0}});
  if (place == counts.end() || place->first != rate) place = counts.insert(place, {rate, 0});
  place->second += count;
}

// Numbers keys as they come. The default one is 0.
template <class Key>
class Numbering {
 public:
  Numbering() { number(Key{}); }

  Index number(Key key) {
    const auto [entry, is_new] = numbers_.try_emplace(std::move(key), static_cast<Index>(keys_.size()));
    if (is_new) keys_.push_back(&entry->first);
    return entry->second;
  }

  const Key& operator[](Index index) const { return *keys_[index]; }
  std::size_t size() const { return keys_.size(); }

 private:
  std::map<Key, Index> numbers_;
  std::vector<const Key*> keys_;
};

struct StateHash {
  std::size_t operator()(const State& state) const {
    std::size_t hash = state.instruction;
    for (const Integer& value : state.values) hash = (hash ^ value.hash() ^ hash >> 29) * 0x9E3779B97F4A7C15ULL;
    return hash ^ hash >> 32;
  }
};

struct Move {
  enum class Arrival { fork, end, violation, late };
  Arrival arrival = Arrival::late;
  Index state = 0;  // of the fork
  Index steps = 0;
  Index waits = 0;
  Index weight = 0;
};

// The untimed steps of a program between two of its forks, worked out once for each state. A fork is a choice, a
// probabilistic choice or an assignment that samples.
// States, multisets of waits and weights are numbered as they are found. Waits 0 is none, and weight 0 is 1.
class Moves {
 public:
  Moves(const Program& program, const GraphOptions& options)
      : program_(program),
        relevance_(program, options.watched),
        evaluator_(program),
        counts_waits_(options.counts_waits) {}

  Move first(Index budget) { return run(0, program_.initial, 0, budget); }

  // A move of more steps than the budget arrives late. The first call for a state must have the largest budget.
  // The span lasts until the next call.
  std::span<const Move> from(Index state, Index budget) {
    if (spans_[state].second == 0) expand(state, budget);
    const auto [begin, end] = spans_[state];
    return std::span(moves_).subspan(begin, end - begin);
  }

  Index join(Index waits, Index more) {
    if (more == 0) return waits;
    joins_.resize(waits_.size());
    Counts& known = joins_[waits];
    const auto place = std::ranges::lower_bound(known, std::pair{more, Index{0}});
    if (place != known.end() && place->first == more) return place->second;

    Counts sum = waits_[waits];
    for (const auto& [rate, count] : waits_[more]) add(sum, rate, count);
    return known.insert(place, {more, waits_.number(std::move(sum))})->second;
  }

  const State& state(Index index) const { return states_[index]; }

  Waits waits(Index index) const {
    Waits result;
    for (const auto& [rate, count] : waits_[index]) result.push_back({program_.rates[rate], count});
    std::ranges::sort(result);
    return result;
  }

  // What the numbers stand for, in a graph that has no nodes yet. Last of all.
  DecisionGraph take_tables() {
    DecisionGraph graph{{}, {}, std::move(states_), {}};
    for (Index index = 0; index < waits_.size(); ++index) graph.waits.push_back(waits(index));
    for (Index index = 1; index < weights_.size(); ++index) graph.arena.weights.push_back(weights_[index]);
    return graph;
  }

 private:
  // Runs from the instruction to the next fork or to an end.
  Move run(Index position, Values values, Index steps, Index budget) {
    Counts counts;
    const auto arrive = [&](Move::Arrival arrival, Index state = 0) {
      return Move{arrival, state, steps, waits_.number(std::move(counts))};
    };
    for (;;) {
      const Instruction& instruction = program_.code[position];
      if (instruction.takes_time() && steps >= budget) return {};
      if (instruction.kind == Kind::choose || instruction.draws())
        return arrive(Move::Arrival::fork, number(position, std::move(values)));

      steps += instruction.takes_time();
      ++position;
      if (instruction.kind == Kind::stop) return arrive(Move::Arrival::end);
      if (instruction.kind == Kind::jump) position = instruction.target;
      if (instruction.kind == Kind::wait && counts_waits_) add(counts, instruction.operand, 1);
      if (instruction.expression.code.empty() || instruction.kind == Kind::tick) continue;

      Integer value = evaluator_.value(instruction.expression, values);
      if (instruction.kind == Kind::assign) {
        values[instruction.operand] = relevance_.matters(position, instruction.operand) ? std::move(value) : 0;
      } else if (value.sign() == 0) {
        if (instruction.kind == Kind::observe) return arrive(Move::Arrival::violation);
        position = instruction.target;
      }
    }
  }

  void expand(Index index, Index budget) {
    const State state = states_[index];
    const Instruction& fork = program_.code[state.instruction];
    const Index next = state.instruction + 1;
    const std::size_t begin = moves_.size();

    if (fork.kind == Kind::choose) {
      for (const Index branch : {next, fork.target}) moves_.push_back(run(branch, state.values, 0, budget));
    } else {
      EveryDraw dice(program_);
      do {
        Values values = state.values;
        const bool samples = fork.kind == Kind::assign;
        if (samples) values[fork.operand] = evaluator_.value(fork.expression, state.values, &dice);
        const bool goes_right = fork.kind == Kind::flip
                                    ? dice.outcome(program_.distributions[fork.operand]) == 1
                                    : !samples && evaluator_.value(fork.expression, state.values, &dice).sign() == 0;
        moves_.push_back(run(goes_right ? fork.target : next, std::move(values), samples, budget));
        moves_.back().weight = weights_.number(dice.weight());
      } while (dice.advance(fork.offset));
    }
    spans_[index] = {begin, moves_.size()};
  }

  Index number(Index position, Values values) {
    for (Index variable = 0; variable < values.size(); ++variable) {
      if (!relevance_.matters(position, variable)) values[variable] = 0;
    }
    const auto [entry, is_new] =
        numbers_.try_emplace({position, std::move(values)}, static_cast<Index>(states_.size()));
    if (is_new) {
      states_.push_back(entry->first);
      spans_.emplace_back();
    }
    return entry->second;
  }

  const Program& program_;
  Relevance relevance_;
  Evaluator evaluator_;
  bool counts_waits_;
  std::vector<State> states_;
  tsl::robin_map<State, Index, StateHash> numbers_;
  std::vector<std::pair<std::size_t, std::size_t>> spans_;  // of each state's moves; empty until it is expanded
  std::vector<Move> moves_;
  Numbering<Counts> waits_;
  std::vector<Counts> joins_;  // for each multiset: what was added to it, and the sum
  Numbering<Weight> weights_;
};

struct PairHash {
  std::size_t operator()(std::uint64_t key) const {
    key *= 0x9E3779B97F4A7C15ULL;
    return key ^ key >> 32;
  }
};

// Explores forwards, in order of running time and then of instruction, which every move increases. Nodes carry the
// number of their discovery until the end, when they are renumbered from the bottom up.
class GraphBuilder {
 public:
  GraphBuilder(const Program& program, const GraphOptions& options, const EndingObserver& observer)
      : program_(program),
        observer_(observer),
        moves_(program, options),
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
    DecisionGraph graph = moves_.take_tables();
    Arena& arena = graph.arena;

    std::vector<Index> number(found_, Arena::late);
    for (const auto& [key, node] : endings_) {
      const auto& [time, waits, is_violation] = key;
      number[node] = arena.first_inner();
      arena.endings.push_back({is_violation, time, graph.waits[waits]});
    }
    arena.add_leaves();
    graph.situations.reserve(found_);
    graph.situations.resize(arena.size());

    // The last layer comes first, so the target of each edge has its number already.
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
  if (program.not_for_deadlines) throw InputError(*program.not_for_deadlines);
  ensure(options.running_bound.sign() >= 0, "a bound is not negative");
  DecisionGraph graph = GraphBuilder(program, options, observer).build();
  graph.matters = [relevance = Relevance(program, std::vector<Index>())](Index instruction, Index variable) {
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
  for (const Chance& chance : program.chances) result.chances.push_back(chance.evaluate(variables));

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
