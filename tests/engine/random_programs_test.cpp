// Seeded pGCL programs against value iteration on the same rules, which shares nothing with the product.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <random>

#include "engine/context.hpp"

namespace surely::engine {
namespace {

// In each phase the adversary has one or two moves. A move costs, and draws a jump of the counter and the next phase.
struct CounterGame {
  struct Arm {
    int jump, phase;
  };
  struct Move {
    int cost, sixths;  // the chance of the first arm
    std::array<Arm, 2> arms;
  };

  static constexpr int start = 3;
  std::vector<std::vector<Move>> phases;
  int ceiling;  // a counter that is 0 or less ends the run, and one that is this high stays there

  CounterGame(std::mt19937& random, bool has_choices, int highest) : phases(1 + random() % 3), ceiling(highest) {
    const auto below = [&](std::size_t count) { return static_cast<int>(random() % count); };
    for (auto& moves : phases) {
      moves.resize(has_choices && &moves == &phases[0] ? 2 : 1 + (has_choices && below(2)));
      for (Move& move : moves) {
        move = {below(3), 1 + below(5), {}};
        for (Arm& arm : move.arms) arm = {below(4) - 2 + (has_choices && below(2)), below(phases.size())};
      }
    }
  }

  std::string text() const {
    std::string body;
    for (std::size_t phase = 0; phase < phases.size(); ++phase) {
      std::string choice;
      for (const auto& [cost, sixths, arms] : phases[phase]) {
        const auto arm = [](const Arm& each) {
          return fmt::format("{{ x := x + {}; next := {} }}", each.jump, each.phase);
        };
        const std::string move = fmt::format("tick({}); {} [{}/6] {}", cost, arm(arms[0]), sixths, arm(arms[1]));
        choice = choice.empty() ? move : fmt::format("{{ {} }} [] {{ {} }}", choice, move);
      }
      body += fmt::format("if (phase == {}) {{ {} }}\n", phase, choice);
    }
    const std::string trap = ceiling < 100 ? fmt::format(" && x < {}", ceiling) : "";
    return fmt::format("int x = {}; while (x > 0{}) {{ {} phase := next }} while (x > 0) {{}}", start, trap, body);
  }

  // The value at the start after that many rounds, where a round and each end have these rewards.
  double value(bool is_greatest, int rounds, const std::function<double(const Move&)>& reward, double at_end) const {
    std::vector values(phases.size(), std::vector<double>(ceiling));
    for (int round = 0; round < rounds; ++round) {
      for (int x = 1; x < ceiling; ++x) {
        for (std::size_t phase = 0; phase < phases.size(); ++phase) {
          const auto after = [&](const Arm& arm) {
            return x + arm.jump <= 0 ? at_end : x + arm.jump < ceiling ? values[arm.phase][x + arm.jump] : 0;
          };
          const auto options = mapped(phases[phase], [&](const Move& move) {
            return reward(move) + (move.sixths * after(move.arms[0]) + (6 - move.sixths) * after(move.arms[1])) / 6;
          });
          values[phase][x] = is_greatest ? std::ranges::max(options) : std::ranges::min(options);
        }
      }
    }
    return values[0][start];
  }
};

// Gives how many numbers it could compare. Iteration that has not settled is only a lower bound.
int compare_with_iteration(const CounterGame& game, bool is_angelic) {
  INFO(game.text(), is_angelic ? " angelic" : "");
  Context context;
  const auto model = std::make_shared<const Model>(std::make_shared<Source>("game", game.text()));
  const Answer answer = ask({model, Termination{.is_angelic = is_angelic}, 12, false, {.certificate = true}}, context);
  REQUIRE(answer.is_complete());
  CHECK(proofs::verify(model->source, answer.evidence->certificate)[0].findings.verdict("past") ==
        answer.findings.verdict("past"));

  int compared = 0;
  const auto compare = [&](const char* key, bool is_greatest, const auto& reward, double at_end) {
    const double early = game.value(is_greatest, 150, reward, at_end),
                 late = game.value(is_greatest, 300, reward, at_end);
    const Number number = answer.findings.number(key);
    const double proved = enclosure_of(number) ? enclosure_of(number)->upper.approximate() : HUGE_VAL;
    INFO(key);
    CHECK(late <= proved * (1 + 1e-9));
    if (late - early > 1e-12 * late ||
        (game.ceiling >= 100 && answer.findings.verdict("past") == Verdict::no && at_end != 1))
      return;
    CHECK(late == doctest::Approx(proved).epsilon(1e-7));
    ++compared;
  };

  compare(
      "probability", is_angelic, [](const auto&) { return 0.0; }, 1);
  compare(
      "expected_cost", !is_angelic, [](const CounterGame::Move& move) { return move.cost; }, 0);
  // A round has the loop's test, one test for each phase and three assignments. Two tests end the run.
  if (answer.findings.verdict("ast") == Verdict::yes && (game.ceiling >= 100 || !is_angelic))
    compare(
        "expected_time", !is_angelic, [&](const auto&) { return 4.0 + game.phases.size(); }, 2);
  return compared;
}

TEST_CASE("programs with one counter agree with value iteration") {
  std::mt19937 random(16);
  int compared = 0;
  for (int round = 0; round < 25; ++round) compared += compare_with_iteration({random, false, 100}, false);
  CHECK(compared > 30);
}

TEST_CASE("finite programs with an adversary agree with value iteration, both ways") {
  std::mt19937 random(17);
  int compared = 0;
  for (int round = 0; round < 40; ++round) {
    const CounterGame game(random, true, 7);
    compared += compare_with_iteration(game, false) + compare_with_iteration(game, true);
  }
  CHECK(compared > 80);
}

}  // namespace
}  // namespace surely::engine
