// `deadline`, `curve` and `simulate` on programs with delays, as a user runs them.
#include <doctest/doctest.h>

#include <cmath>

#include "tests/kit/run.hpp"

using namespace surely::testing;

TEST_CASE("deadline gives Tables 3 and 4 of Xu and Deng") {
  const auto plain = ask({"deadline", "data/hare.ppd", "--bound", "20", "--schedulers", "words", "--list-words"});
  CHECK(plain["probability"]["exact"] == "3/8 + 243/4*exp(-3) - 8991/8*exp(-6) - 18969/4*exp(-9)");
  std::string table;
  for (const auto& row : plain["words"]) {
    table += row["word"].get<std::string>() + (row["optimal"] ? "* " : " ") +
             row["ending"]["paths"].get<std::string>() + " " +
             row["ending"]["without_waits"]["exact"].get<std::string>() + "; ";
  }
  CHECK(table ==
        "LLLL 38 37/128; LLLR 8 11/64; LLR 1 1/16; LRL* 6 3/8; LRR* 6 3/8; RLL 4 7/16; RLR 4 7/16; RR 1 1/4; ");

  const auto observed =
      ask({"deadline", "data/hare-observe.ppd", "--bound", "22", "--schedulers", "words", "--list-words"});
  CHECK(midpoint(observed["probability"]) == doctest::Approx(0.000161351652).scale(0));
  CHECK(observed["words"][0]["violation"]["paths"] == "34");
  CHECK(observed["words"][7]["violation"]["probability"]["exact"] ==
        "1/4 - 81/8*exp(-9) + 7695/4*exp(-18) - 80975/8*exp(-27)");

  const auto untimed = ask({"deadline", "data/hare.ppd", "--bound", "20", "--schedulers", "words", "--ignore-waits"});
  CHECK(untimed["scheduler"] == "LLR");
  CHECK(untimed["probability"]["exact"] == "1/16");
}

TEST_CASE("a threshold on a deadline is decided however close it is") {
  const auto verdict = [](const std::string& file, const std::string& threshold) {
    return ask({"deadline", file, "--bound", "20", "--threshold", threshold})["threshold"];
  };
  CHECK(verdict("data/hare.ppd", "> 0.01425832868338743484499830390") == "yes");
  CHECK(verdict("data/hare.ppd", "> 0.01425832868338743484499830391") == "no");
  const std::string third = scratch_file("third.ppd", "{} [1/3] { while (true) {} }");
  CHECK(verdict(third, "= 1/3") == "yes");
  CHECK(verdict(third, "< 1/3") == "no");
}

TEST_CASE("an exported scheduler attains its value") {
  const std::string file = scratch_path("scheduler.json"), graph = scratch_path("scheduler.dot");
  for (const char* schedulers : {"history", "words"}) {
    const auto best = ask({"deadline", "data/hare-observe.ppd", "--bound", "45", "--schedulers", schedulers, "--exact",
                           "--export-scheduler", file, "--export-graph", graph});
    CHECK(ask({"deadline", "data/hare-observe.ppd", "--bound", "45", "--under", file, "--exact"}).at("probability") ==
          best.at("probability"));
    const auto estimate =
        ask({"simulate", "data/hare-observe.ppd", "--bound", "45", "--under", file, "--runs", "40000"});
    CHECK(estimate["estimate"] == true);
    CHECK(std::abs(estimate["frequency"].get<double>() - midpoint(best["probability"])) <
          5 * estimate["standard_error"].get<double>());
    CHECK(read_file(graph).find("observe fails") != std::string::npos);
  }
}

TEST_CASE("a scheduler written by hand may leave things out, and its faults are named") {
  const auto under = [](const std::string& rules, const std::string& version = "1") {
    const std::string text = R"({"format": "surely-scheduler", "version": )" + version +
                             R"(, "class": "history", "rules": [)" + rules + "]}";
    return run_surely({"deadline", "data/hare.ppd", "--bound", "20", "--under", scratch_file("hand.json", text)});
  };
  const std::string rests = "1/4 - 27/4*exp(-7) + 1863/4*exp(-14) - 2173/4*exp(-21)";
  CHECK(under(R"({"line": 7, "take": "right"})").out.find(rests) != std::string::npos);
  CHECK(under(R"({"line": 7, "state": {"t": 4}, "take": "left"}, {"line": 7, "running_time": 9, "take": "right"})")
            .out.find("3/8 + 243/4*exp(-3)") != std::string::npos);
  const std::vector<std::pair<Finished, std::string>> faults{
      {under(R"({"line": 3, "take": "left"})"), "rule 1: data/hare.ppd has no choice '[]' at line 3"},
      {under(R"({"line": 7, "state": {"hare": 1}, "take": "left"})"), "no variable 'hare'"},
      {under(R"({"line": 7, "waits": {"9": 1}, "take": "left"})"), "has the rate '9'"},
      {under(R"({"line": 7, "take": "up"})"), "\"take\" must be"},
      {under(R"({"line": -7})"), "must be a whole number"},
      {under("{"), "hand.json:1:"},
      {under(std::string(100'000, '[')), "nested too deeply"},
      {under("", "2"), "version 2"}};
  for (const auto& [result, message] : faults) {
    const Finished& outcome = result;
    CHECK(outcome.status == 2);
    CHECK_MESSAGE(outcome.err.find(message) != std::string::npos, outcome.err);
  }
}

TEST_CASE("a large bound has the same answer on any number of threads") {
  const auto answer = [](const char* threads) {
    return ask({"deadline", "data/hare.ppd", "--bound", "200", "--threads", threads});
  };
  const auto alone = answer("1");
  CHECK(alone["probability"]["lower"] == "0.990420348417");
  CHECK(alone == answer("3"));
}

TEST_CASE("curve finds the switch of Example 6.3, and draws it") {
  const std::string plot = scratch_path("curve.svg");
  const std::string program = scratch_file("a<&>.ppd", read_file(project_path("data/hare.ppd")));
  const auto answer =
      ask({"curve", program, "--running-bound", "20", "--schedulers", "words", "--at", "20", "--plot", plot});
  REQUIRE(answer["switches"].size() == 1);
  CHECK(answer["switches"][0]["lower"] == "20.5734201680");
  CHECK(answer["segments"][1]["scheduler"] == "LLR");
  CHECK(answer["segments"][1]["to"]["infinite"] == true);
  CHECK(answer["at"]["probability"]["exact"] == "3/8 + 243/4*exp(-3) - 8991/8*exp(-6) - 18969/4*exp(-9)");
  CHECK(read_file(plot).find(">20.5734<") != std::string::npos);
  CHECK(read_file(plot).find("a&lt;&amp;&gt;.ppd") != std::string::npos);
}

TEST_CASE("misuse of deadline and curve is refused") {
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
      {{"deadline", "data/hare.ppd"}, "--bound T is missing"},
      {{"deadline", "data/hare.ppd", "--bound=-1"}, "cannot be -1"},
      {{"deadline", "data/hare.ppd", "--bound", "9", "--list-words"}, "needs --schedulers words"},
      {{"deadline", "data/hare.ppd", "--bound", "9", "--under", "LR", "--angelic"}, "cannot go with --angelic"},
      {{"deadline", "data/hare-parametric.ppd", "--bound", "9"}, "2:7: error: the parameter 'y1' has no value"},
      {{"curve", "data/hare.ppd", "--running-bound", "9", "--at", "8"}, "before the curve"}};
  for (const auto& [arguments, message] : cases) {
    const Finished outcome = run_surely(arguments);
    CHECK(outcome.status == 2);
    CHECK_MESSAGE(outcome.err.find(message) != std::string::npos, outcome.err);
  }
}
