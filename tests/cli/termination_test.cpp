#include <doctest/doctest.h>
#include <fmt/core.h>

#include "tests/kit/programs.hpp"
#include "tests/kit/run.hpp"

using namespace surely;
using namespace surely::testing;

namespace {

std::string pushdown(const std::string& kind, const std::string& rules) {
  return scratch_file(
      "model.ptsv", fmt::format("%BEGIN {0} config {1} gamma0 = X %END {0} config %BEGIN {0} rules {2} %END {0} rules",
                                kind, kind == "pPDA" ? "q0 = a" : "", rules));
}

std::string verdicts(const nlohmann::json& answer) {
  return answer["ast"].get<std::string>() + " " + answer["past"].get<std::string>();
}

}  // namespace

TEST_CASE("the random walk matches its closed forms on both sides of the critical point") {
  const Rational tiny = Rational(1, 10).pow(40);
  for (const Rational& p : {Rational(1, 3), Rational(1, 2) - tiny, Rational(1, 2) + tiny, Rational(9, 10)}) {
    const auto answer = ask({"termination", "data/walk.ptsv", "--set", "p=" + p.str(), "--digits", "50"});
    const bool stops = p < Rational(1, 2);
    CHECK(verdicts(answer) == (stops ? "yes yes" : "no no"));
    CHECK(encloses(answer["probability"], stops ? Rational(1) : (1 - p) / p));
    CHECK(encloses(answer["conditional_time"], 1 / (1 - 2 * p).abs()));
  }
}

TEST_CASE("critical models terminate almost surely in infinite expected time") {
  for (const char* model : {"data/walk.ptsv", "data/phases.ptsv", "data/nand.pomc"}) {
    const auto answer = ask({"termination", model});
    CHECK(verdicts(answer) == "yes no");
    CHECK(answer["expected_time"]["infinite"] == true);
  }
  std::string tower = "X (1/2) -> X X. X (1/2) -> Y0. Y9 -> .";
  for (int level = 0; level < 9; ++level)
    tower += fmt::format(" Y{0} (1/2) -> Y{0} Y{0}. Y{0} (1/2) -> Y{1}.", level, level + 1);
  CHECK(verdicts(ask({pushdown("pBPA", tower)})) == "yes no");
}

TEST_CASE("a critical model that loses runs can still have infinite time") {
  const auto answer = ask({pushdown("pBPA", "X (1/2) -> Y. Y (1/4) -> . Y (1/4) -> Y Y. Y (1/2) -> Y.")});
  CHECK(answer["probability"]["exact"] == "1/2");
  CHECK(answer["terminating_time"]["infinite"] == true);
}

TEST_CASE("exact values come with their minimal polynomials") {
  const auto golden = ask({"data/branching.pomc", "--exact"})["probability"];
  CHECK(golden["exact"] == "(sqrt(5) - 1)/2");
  CHECK(golden["minimal_polynomial"] == nlohmann::json{"-1", "1", "1"});
  const auto quintic = ask({pushdown("pBPA", "X (1/6) -> X X X X X. X (1/2) -> ."), "--exact"})["probability"];
  CHECK(quintic["minimal_polynomial"] == nlohmann::json{"3", "-6", "0", "0", "0", "1"});
  CHECK(ask({"posterior", "data/nand.pomc", "--of", "value", "--exact"})["mean"]["exact"] == "(sqrt(21) - 3)/3");
}

TEST_CASE("thresholds decide all five relations at a tie") {
  for (const std::string relation : {"<", "<=", "=", ">=", ">"}) {
    const std::string expected = relation.ends_with('=') ? "yes" : "no";
    const auto answer = ask({"data/walk.ptsv", "--set", "p=2/3", "--threshold", relation + " 1/2",
                             "--terminating-time-threshold", relation + " 1.5"});
    CHECK(answer["threshold"] == expected);
    CHECK(answer["terminating_time_threshold"] == expected);
    CHECK(ask({"data/retry.pomc", "--time-threshold", relation + " 6"})["time_threshold"] == expected);
    const std::string program =
        "probabilistic query: " + relation + " 1:2; program: f() { bool b; b = 1 {2:3} 0; if (b) { f(); f(); } }";
    CHECK(ask({scratch_file("header.pomc", program)})["threshold"] == expected);
  }
}

TEST_CASE("an answer far below the range of doubles keeps its digits") {
  std::string rules = "X -> Y1 Y1. Y40 (1/3) -> .";
  for (int level = 1; level < 40; ++level) rules += fmt::format(" Y{0} -> Y{1} Y{1}.", level, level + 1);
  const std::string lower = ask({pushdown("pBPA", rules)})["probability"]["lower"];
  CHECK(lower.starts_with("4.533472822"));  // 3^-(2^40)
  CHECK(lower.ends_with("e-524600367424"));
}

TEST_CASE("a failed observation outside every query ends the program, and has its own share") {
  const auto answer = ask({"termination", "data/uncaught.pomc"});
  CHECK(answer["returned"]["exact"] == "1/3");
  CHECK(answer["rejected"]["exact"] == "2/3");
  CHECK(answer["expected_time"]["exact"] == "19/3");
}

TEST_CASE("a mean of exactly zero is proved") {
  const std::string model = scratch_file(
      "mean.pomc",
      "s2 x; main() { f(); x = uniform(-1, 1); } f() { bool b; b = 1 {1:2} 0; if (b) { f(); f(); f(); } }");
  CHECK(ask({"posterior", model, "--of", "x"})["mean"]["exact"] == "0");
}

TEST_CASE("simulation is seeded and marked as an estimate") {
  const auto first = ask({"simulate", "data/retry.pomc", "--runs", "500", "--seed", "3"});
  CHECK(first["estimate"] == true);
  CHECK(first == ask({"simulate", "data/retry.pomc", "--runs", "500", "--seed", "3"}));
  CHECK(first.at("mean_time") != ask({"simulate", "data/retry.pomc", "--runs", "500", "--seed", "4"}).at("mean_time"));
}

TEST_CASE("a long chain of calls needs no deep stack") {
  const auto answer = ask({scratch_file("deep.pomc", "main() { f(30000); } f(u32 n) { if (n > 0) { f(n - 1); } }")});
  CHECK(encloses(answer["expected_time"], 60004));
}

TEST_CASE("solver, checker and simulator agree on random programs") {
  int finite = 0;
  for (std::uint64_t seed = 100; seed < 125; ++seed) {
    std::mt19937_64 random(seed);
    const std::string text = random_recursive_program(random);
    INFO(text);
    const std::string model = scratch_file("random.pomc", text);
    const auto answer = ask({"termination", model});  // which also checks its certificate
    const auto estimate = ask({"simulate", model, "--runs", "600", "--max-steps", "1000"});
    const double excess = midpoint(answer["probability"]) - estimate["frequency"].get<double>();
    CHECK(excess > -0.1);
    if (!answer.at("terminating_time").contains("upper")) continue;
    CHECK(excess < 0.1 + midpoint(answer["terminating_time"]) / 1000);
    ++finite;
  }
  CHECK(finite >= 15);
}

TEST_CASE("in a large system, a share of 1 is exact and a mixed quotient has a certificate") {
  const std::string start = "main() { u12 x; bool y; x = uniform(0, 2000); while (x > 0) { x = x - 1; } ";
  CHECK(ask({"termination", scratch_file("large.pomc", start + "observe false; }")})["rejected"]["exact"] == "1");
  const std::string halves = scratch_file("large.pomc", start + "y = 1 {1 : 2} 0; while (y) { } }");
  CHECK(encloses(ask({"termination", halves, "--threshold", ">= 1/2"})["conditional_time"], 1004));
}

TEST_CASE("a misplaced score is an error, and swallows no rule") {
  for (const std::string rule : {"(q, m, g, [1/2 : a, 1/2 : b]) (*)", "(q, m, g, a). (*)"}) {
    const std::string model = scratch_file(
        "score.ptsv", "%BEGIN rPTSA config q0 = q m0 = m gamma0 = g %END rPTSA config %BEGIN rPTSA rules " + rule +
                          " (a, m, g, Top) (*) (b, m, g, Top) (*) %END rPTSA rules");
    CHECK(ask({model}, 2)["error"]["message"].get<std::string>().find("score") != std::string::npos);
  }
}

TEST_CASE("a comparison beyond every method is undecided, with its enclosure and its residual question") {
  std::string rules = "X (1/2) -> . X (1/2) -> Y0. Y40 (1/3) -> .";  // 1/2 + 3^-(2^40) / 2
  for (int level = 0; level < 40; ++level) rules += fmt::format(" Y{0} -> Y{1} Y{1}.", level, level + 1);
  const std::string residual = scratch_path("residual.smt2");
  const auto answer = ask({pushdown("pBPA", rules), "--threshold", "> 1/2", "--residual", residual}, 3);
  CHECK(answer["threshold"] == "undecided");
  CHECK(encloses(answer["probability"], Rational(1, 2)));
  CHECK(read_file(residual).starts_with("; Satisfiable exactly if the probability is > 1/2."));
}
