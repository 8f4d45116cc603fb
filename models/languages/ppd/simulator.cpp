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
    double rest = unit();
    Index last_possible = 0;
    for (Index k = 0; k < distribution.chances.size() && rest >= 0; ++k) {
      const double chance = chances_[distribution.chances[k]];
      if (chance > 0) last_possible = k;
      rest -= chance;
    }
    return last_possible;
  }

 private:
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

  std::uint64_t Tally::*run() {
    values_ = program_.initial;
    waited_.assign(means_.size(), 0);
    steps_ = choices_ = 0;
    double waiting = 0;

    for (Index position = 0;;) {
      const Instruction& instruction = program_.code[position++];
      steps_ += instruction.takes_time();
      if (instruction.kind == Kind::wait && experiment_.counts_waits) {
        waiting -= means_[instruction.operand] * std::log1p(-dice_.unit());
        ++waited_[instruction.operand];
      }

      if (waiting > bound_ - static_cast<double>(steps_)) return &Tally::late;
      if (steps_ > experiment_.max_steps) return &Tally::cut_off;
      if (instruction.kind == Kind::stop) return &Tally::ended;
      if (instruction.kind == Kind::observe && !holds(instruction)) return &Tally::violated;
      if (instruction.kind == Kind::assign)
        values_[instruction.operand] = evaluator_.value(instruction.expression, values_, &dice_);
      if (jumps(instruction, position - 1)) position = instruction.target;
    }
  }

 private:
  bool holds(const Instruction& test) { return evaluator_.value(test.expression, values_).sign() != 0; }

  bool jumps(const Instruction& instruction, Index position) {
    if (instruction.kind == Kind::test) return !holds(instruction);
    if (instruction.kind == Kind::flip) return dice_.outcome(program_.distributions[instruction.operand]) == 1;
    return instruction.kind == Kind::jump || (instruction.kind == Kind::choose && takes_right(position));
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
  std::uint64_t steps_ = 0, choices_ = 0;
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
      ++(tally.*runner.run());
    }
    tallies[stream] = tally;
  });

  Tally total;
  for (const Tally& tally : tallies) {
    for (const auto count : {&Tally::ended, &Tally::violated, &Tally::late, &Tally::cut_off})
      total.*count += tally.*count;
  }
  return total;
}

}  // namespace surely::delays
