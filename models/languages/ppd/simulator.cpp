#include "models/languages/ppd/simulator.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "models/languages/ppd/evaluator.hpp"
#include "support/parallel.hpp"
#include "support/progress.hpp"
#include "support/stop.hpp"

namespace surely::delays {
namespace {

using Kind = Instruction::Kind;

// Steele, Lea and Flood's SplitMix64.
class RandomDice : public Dice {
 public:
  RandomDice(const Program& program, std::uint64_t seed, std::uint64_t stream) : state_(seed) {
    state_ = word() + stream;
    state_ = word();
    for (const Chance& chance : program.chances) chances_.push_back(chance.constant()->approximate());
  }

  double unit() { return std::ldexp(static_cast<double>(word() >> 11), -53); }  // in [0, 1)

  Integer below(const Integer& count, Offset) override {
    Integer value;
    if (count.bits() <= 24) return static_cast<slong>(word() % static_cast<std::uint64_t>(*count.small()));
    for (slong bits = 0; bits < count.bits() + 64; bits += 64) {
      fmpz_mul_2exp(value.get(), value.get(), 64);
      fmpz_add_ui(value.get(), value.get(), word());
    }
    fmpz_mod(value.get(), value.get(), count.get());
    return value;
  }

  Index outcome(const Distribution& distribution) override {
    return among(distribution.chances.size(), [&](Index k) { return chances_[distribution.chances[k]]; });
  }

  Index outcome(std::span<const Rational> weights) override {
    return among(weights.size(), [&](Index k) { return weights[k].approximate(); });
  }

 private:
  Index among(std::size_t count, const auto& chance) {
    double rest = unit();
    Index last_possible = 0;
    for (Index k = 0; k < count && rest >= 0; rest -= chance(k++)) {
      if (chance(k) > 0) last_possible = k;
    }
    return last_possible;
  }

  std::uint64_t word() {
    std::uint64_t z = state_ += 0x9E3779B97F4A7C15ULL;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9ULL;
    z = (z ^ z >> 27) * 0x94D049BB133111EBULL;
    return z ^ z >> 31;
  }

  std::uint64_t state_;
  std::vector<double> chances_;
};

class Runner {
 public:
  Runner(const Program& program, const Experiment& experiment, const RuleBook* book, std::uint64_t stream)
      : program_(program),
        experiment_(experiment),
        book_(book),
        dice_(program, experiment.seed, stream),
        evaluator_(program),
        bound_(experiment.bound ? experiment.bound->approximate() : std::numeric_limits<double>::infinity()) {
    for (const Rational& rate : program.rates) means_.push_back(1 / rate.approximate());
  }

  // `on_step` sees the values before each step.
  std::uint64_t Tally::*run(const std::function<void(const Values&)>& on_step = {}) {
    values_ = program_.initial;
    waited_.assign(means_.size(), 0);
    frames_.clear();
    steps_ = choices_ = 0;
    cost_ = 0;
    double waiting = 0;

    for (Index position = 0, rounds = 1;; ++rounds) {
      const Instruction& instruction = program_.code[position];
      steps_ += instruction.takes_time();
      if (instruction.kind == Kind::wait && experiment_.counts_waits) {
        waiting -= means_[instruction.operand] * std::log1p(-dice_.unit());
        ++waited_[instruction.operand];
      }

      if (rounds % 65536 == 0) stop_if_told();
      if (waiting > bound_ - static_cast<double>(steps_)) return &Tally::late;
      if (steps_ > experiment_.max_steps) return &Tally::cut_off;
      if (instruction.takes_time() && on_step) on_step(values_);
      if (instruction.kind == Kind::stop) return &Tally::ended;
      if (instruction.kind == Kind::observe && !holds(instruction)) return &Tally::violated;
      position = perform(instruction, position);
    }
  }

  const Values& values() const { return values_; }
  double steps() const { return static_cast<double>(steps_); }
  double cost() const { return cost_; }

 private:
  bool holds(const Instruction& test) { return evaluator_.value(test.expression, values_, &dice_).sign() != 0; }

  // Gives the next position.
  Index perform(const Instruction& instruction, Index position) {
    if (instruction.kind == Kind::assign)
      values_[instruction.operand] = evaluator_.value(instruction.expression, values_, &dice_);
    if (instruction.kind == Kind::tick)
      cost_ += evaluator_.along(instruction.expression, values_, {}).base.approximate();
    if (instruction.kind == Kind::call) frames_.push_back({position + 1, values_});
    if (instruction.kind != Kind::leave) return jumps(instruction, position) ? instruction.target : position + 1;

    const State caller = take_last(frames_);
    for (Index variable = 0; variable < values_.size(); ++variable) {
      if (program_.types[variable].is_local) values_[variable] = caller.values[variable];
    }
    return caller.instruction;
  }

  bool jumps(const Instruction& instruction, Index position) {
    if (instruction.kind == Kind::test) return !holds(instruction);
    if (instruction.kind == Kind::flip) return dice_.outcome(program_.distributions[instruction.operand]) == 1;
    if (instruction.kind == Kind::choose) return takes_right(position);
    return instruction.kind == Kind::jump || instruction.kind == Kind::call;
  }

  bool takes_right(Index position) {
    if (!experiment_.scheduler) return dice_.unit() < 0.5;
    if (const auto* word = std::get_if<Word>(&*experiment_.scheduler))
      return choices_ < word->size() && (*word)[choices_++] == 'R';
    Waits waits;
    for (Index rate = 0; rate < waited_.size(); ++rate) {
      if (waited_[rate] > 0) waits.push_back({program_.rates[rate], waited_[rate]});
    }
    std::ranges::sort(waits);
    const auto time = static_cast<Index>(std::min<std::uint64_t>(steps_, no_index));
    return book_->takes_right(position, values_, time, waits).value_or(false);
  }

  const Program& program_;
  const Experiment& experiment_;
  const RuleBook* book_;
  RandomDice dice_;
  Evaluator evaluator_;
  double bound_;
  std::vector<double> means_;
  Values values_;
  std::vector<Index> waited_;
  std::vector<State> frames_;
  std::uint64_t steps_ = 0, choices_ = 0;
  double cost_ = 0;
};

}  // namespace

Tally simulate(const Program& program, const Experiment& experiment) {
  const Phase phase("simulating");
  program.require_no_parameters();
  const Rules* rules = experiment.scheduler ? std::get_if<Rules>(&*experiment.scheduler) : nullptr;
  const RuleBook book(rules ? *rules : Rules{});

  // The streams are fixed, so the draws do not depend on the number of threads.
  constexpr std::size_t streams = 64;
  std::vector<Tally> tallies(streams);
  parallel_for(streams, [&](std::size_t stream) {
    Runner runner(program, experiment, &book, stream);
    Tally tally;
    for (std::uint64_t run = stream; run < experiment.runs; run += streams) {
      stop_if_told();
      const auto count = runner.run();
      ++(tally.*count);
      if (count == &Tally::ended || count == &Tally::violated) tally.time += runner.steps();
      tally.cost += runner.cost();
    }
    tallies[stream] = tally;
  });

  Tally total;
  for (const Tally& tally : tallies) {
    for (const auto count : {&Tally::ended, &Tally::violated, &Tally::late, &Tally::cut_off})
      total.*count += tally.*count;
    total.time += tally.time;
    total.cost += tally.cost;
  }
  return total;
}

Run run_once(const Program& program, std::uint64_t seed, std::size_t max_steps, const Labeller& label) {
  const Experiment experiment{1, seed, max_steps, {}, {}, false};
  Runner runner(program, experiment, nullptr, 0);
  Run run;
  const auto count = runner.run([&](const Values& values) {
    if (label) run.trace.push_back({Role::inner, label(values, Run::End::cut_short)});
  });

  run.end = count == &Tally::ended ? Run::End::terminated : count == &Tally::violated ? Run::End::rejected : run.end;
  run.time = runner.steps();
  if (label && run.end != Run::End::cut_short) run.trace.push_back({Role::inner, label(runner.values(), run.end)});
  return run;
}

}  // namespace surely::delays
