#include "models/languages/ppd/moves.hpp"

#include <fmt/core.h>
#include <tsl/robin_map.h>

#include <algorithm>
#include <map>

#include "models/languages/ppd/evaluator.hpp"
#include "models/languages/ppd/relevance.hpp"

namespace surely::delays {
namespace {

using Kind = Instruction::Kind;
using Counts = std::vector<std::pair<Index, Index>>;  // rate and count, ascending

void add(Counts& counts, Index rate, Index count) {
  auto place = std::ranges::lower_bound(counts, std::pair{rate, Index{0}});
  if (place == counts.end() || place->first != rate) place = counts.insert(place, {rate, 0});
  place->second += count;
}

template <class Key>
class Numbering {
 public:
  explicit Numbering(Key first) { (*this)(std::move(first)); }
  Index operator()(Key key) {
    const auto [entry, is_new] = numbers_.try_emplace(std::move(key), static_cast<Index>(keys_.size()));
    if (is_new) keys_.push_back(&entry->first);
    return entry->second;
  }
  const std::vector<const Key*>& keys() const { return keys_; }

 private:
  std::map<Key, Index> numbers_;
  std::vector<const Key*> keys_;
};

// Dice that go through every sequence of draws in turn, like an odometer.
class EveryDraw : public Dice {
 public:
  explicit EveryDraw(const Program& program) : program_(program) {}

  Integer below(const Integer& count, Offset offset) override {
    if (count > static_cast<slong>(Moves::max_outcomes)) too_many(offset);
    weight_.factor /= count;
    return turn(static_cast<Index>(*count.small()));
  }

  Index outcome(const Distribution& distribution) override {
    const auto possible = [&](Index k) {
      const Rational* value = program_.chances[distribution.chances[k]].constant();
      return !value || !value->is_zero();
    };
    const auto count = static_cast<Index>(distribution.chances.size());
    Index drawn = turn(count);
    while (!possible(drawn)) ++drawn;
    Wheel& wheel = wheels_[used_ - 1];
    wheel.position = drawn;
    while (!possible(wheel.count - 1)) --wheel.count;
    const Index chance = distribution.chances[drawn];
    if (const Rational* value = program_.chances[chance].constant()) {
      weight_.factor *= *value;
    } else {
      weight_.chances.insert(std::ranges::upper_bound(weight_.chances, chance), chance);
    }
    return drawn;
  }

  const Weight& weight() const { return weight_; }

  bool advance(Offset offset) {
    if (++sequences_ > Moves::max_outcomes) too_many(offset);
    while (!wheels_.empty() && ++wheels_.back().position == wheels_.back().count) wheels_.pop_back();
    used_ = 0;
    weight_ = {};
    return !wheels_.empty();
  }

 private:
  struct Wheel {
    Index position, count;
  };

  Index turn(Index count) {
    if (used_ == wheels_.size()) wheels_.push_back({0, count});
    return wheels_[used_++].position;
  }

  [[noreturn]] void too_many(Offset offset) const {
    throw LimitReached(fmt::format("the assignment at line {} has more outcomes than the limit of {}",
                                   program_.source->place(offset).line, Moves::max_outcomes));
  }

  const Program& program_;
  std::vector<Wheel> wheels_;
  std::size_t used_ = 0, sequences_ = 0;
  Weight weight_;
};

struct StateHash {
  std::size_t operator()(const State& state) const {
    std::size_t hash = state.instruction;
    for (const Integer& value : state.values) hash = (hash ^ value.hash() ^ hash >> 29) * 0x9E3779B97F4A7C15ULL;
    return hash ^ hash >> 32;
  }
};

}  // namespace

class Moves::Explorer {
 public:
  Explorer(const Program& source, const std::vector<Index>& watched, bool with_waits)
      : program(source), relevance(source, watched), evaluator(source), counts_waits(with_waits) {}

  // Runs from the instruction to the next fork or to an end.
  Move run(Index position, Values values, Index steps, Index budget) {
    Counts counts;
    const auto arrive = [&](Move::Arrival arrival, Index state = 0) {
      return Move{arrival, state, steps, waits(std::move(counts))};
    };
    for (;;) {
      const Instruction& instruction = program.code[position];
      if (instruction.takes_time() && steps >= budget) return {};
      if (instruction.kind == Kind::flip || instruction.kind == Kind::choose || instruction.expression.is_random)
        return arrive(Move::Arrival::fork, number(position, std::move(values)));
      steps += instruction.takes_time();
      ++position;
      if (instruction.kind == Kind::stop) return arrive(Move::Arrival::end);
      if (instruction.kind == Kind::jump) position = instruction.target;
      if (instruction.kind == Kind::wait && counts_waits) add(counts, instruction.operand, 1);
      if (instruction.expression.code.empty()) continue;
      Integer value = evaluator.value(instruction.expression, values);
      if (instruction.kind == Kind::assign) {
        values[instruction.operand] = relevance.matters(position, instruction.operand) ? std::move(value) : 0;
      } else if (value.sign() == 0) {
        if (instruction.kind == Kind::observe) return arrive(Move::Arrival::violation);
        position = instruction.target;
      }
    }
  }

  void expand(Index index, Index budget) {
    const State state = states[index];
    const Instruction& fork = program.code[state.instruction];
    const Index next = state.instruction + 1;
    const std::size_t begin = moves.size();
    if (fork.kind == Kind::choose) {
      for (const Index branch : {next, fork.target}) moves.push_back(run(branch, state.values, 0, budget));
    } else {
      EveryDraw dice(program);
      do {
        Values values = state.values;
        const bool samples = fork.kind == Kind::assign;
        if (samples) values[fork.operand] = evaluator.value(fork.expression, state.values, &dice);
        const bool goes_right = !samples && dice.outcome(program.distributions[fork.operand]) == 1;
        moves.push_back(run(goes_right ? fork.target : next, std::move(values), samples, budget));
        moves.back().weight = weights(dice.weight());
      } while (dice.advance(fork.offset));
    }
    spans[index] = {begin, moves.size()};
  }

  Index number(Index position, Values values) {
    for (Index variable = 0; variable < values.size(); ++variable) {
      if (!relevance.matters(position, variable)) values[variable] = 0;
    }
    const auto [entry, is_new] = numbers.try_emplace({position, std::move(values)}, static_cast<Index>(states.size()));
    if (is_new) {
      states.push_back(entry->first);
      spans.emplace_back();
    }
    return entry->second;
  }

  const Program& program;
  Relevance relevance;
  Evaluator evaluator;
  bool counts_waits;
  std::vector<State> states;
  tsl::robin_map<State, Index, StateHash> numbers;
  std::vector<std::pair<std::size_t, std::size_t>> spans;  // of each state's moves; empty until it is expanded
  std::vector<Move> moves;
  Numbering<Counts> waits{Counts{}};
  std::vector<Counts> joins;  // for each multiset: what was added to it, and the sum
  Numbering<Weight> weights{Weight{}};
};

Moves::Moves(const Program& program, const std::vector<Index>& watched, bool counts_waits)
    : explorer_(std::make_unique<Explorer>(program, watched, counts_waits)) {}

Moves::~Moves() = default;

Move Moves::first(Index budget) { return explorer_->run(0, explorer_->program.initial, 0, budget); }

std::span<const Move> Moves::from(Index state, Index budget) {
  if (explorer_->spans[state].second == 0) explorer_->expand(state, budget);
  const auto [begin, end] = explorer_->spans[state];
  return std::span(explorer_->moves).subspan(begin, end - begin);
}

Index Moves::join(Index waits, Index more) {
  if (more == 0) return waits;
  explorer_->joins.resize(explorer_->waits.keys().size());
  Counts& known = explorer_->joins[waits];
  const auto place = std::ranges::lower_bound(known, std::pair{more, Index{0}});
  if (place != known.end() && place->first == more) return place->second;
  Counts sum = *explorer_->waits.keys()[waits];
  for (const auto& [rate, count] : *explorer_->waits.keys()[more]) add(sum, rate, count);
  return known.insert(place, {more, explorer_->waits(std::move(sum))})->second;
}

const State& Moves::state(Index index) const { return explorer_->states[index]; }

std::vector<State> Moves::take_states() { return std::move(explorer_->states); }

Waits Moves::waits(Index index) const {
  Waits result;
  for (const auto& [rate, count] : *explorer_->waits.keys()[index])
    result.push_back({explorer_->program.rates[rate], count});
  std::ranges::sort(result);
  return result;
}

std::vector<Waits> Moves::all_waits() const {
  std::vector<Waits> result;
  for (Index index = 0; index < explorer_->waits.keys().size(); ++index) result.push_back(waits(index));
  return result;
}

std::vector<Weight> Moves::all_weights() const {
  std::vector<Weight> result;
  for (const Weight* weight : explorer_->weights.keys()) result.push_back(*weight);
  return result;
}

}  // namespace surely::delays
