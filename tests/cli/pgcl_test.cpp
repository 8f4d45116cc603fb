// Programs over unbounded integers, as a user asks about them. Each answer also goes through surely-verify.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <cmath>

#include "tests/kit/run.hpp"

namespace surely::testing {
namespace {

nlohmann::json ask_program(const std::string& text, std::vector<std::string> call = {"termination"}, int status = 0) {
  call.insert(call.begin() + 1, scratch_file("program.pgcl", text));
  return ask(call, status);
}

bool is_near(const nlohmann::json& number, double value) { return std::abs(midpoint(number) - value) <= 1e-10 * value; }

TEST_CASE("the random walk has its closed forms on both sides of the critical point, and at it") {
  const auto down = ask({"termination", "data/walk.pgcl", "--set", "p=1/3,x=7"});
  CHECK(down["expected_time"]["exact"] == "64");  // 3 steps for each of x / (1 - 2p) rounds, and the last test
  CHECK(down["argument"]["terms"][0]["term"] == "x");
  CHECK(ask({"termination", "data/walk.pgcl", "--set", "p=2/3,x=5"})["probability"]["exact"] == "1/32");

  const auto fair = ask({"termination", "data/walk.pgcl"});
  CHECK((fair["ast"] == "yes" && fair["past"] == "no"));
  CHECK(ask({"termination", "data/walk.pgcl", "--set", "p=0.5000000000000000000000000000001"})["ast"] == "no");
  CHECK(encloses(ask({"termination", "data/walk.pgcl", "--set", "p=1/4,x=1e15"})["expected_time"],
                 6'000'000'000'000'001));
}

TEST_CASE("a counter may rise to a huge limit") {
  const auto answer = ask_program("nat c; nat x; while (c = 0 & x < 10^12) { { c := 1 } [1/10^12] { x := x + 1 } }",
                                  {"posterior", "--of", "c"});
  CHECK(is_near(answer["outcomes"][0]["probability"], std::exp(-1.0)));
}

TEST_CASE("costs have their closed forms, also where they grow with the counter") {
  CHECK(ask({"termination", "data/coupon.pgcl"})["expected_cost"]["exact"] == "7381/252");
  CHECK(ask({"termination", "data/quicksort.pgcl", "--set", "size=4"})["expected_cost"]["exact"] == "29/6");

  // The area under a walk from x with drift -d is x^2 / (2d) + x / (2d^2).
  const auto area = [](const char* start, const char* up) {
    return ask_program(
        fmt::format("int x = {}; while (x > 0) {{ tick(x); {{ x := x + 1 }} [{}] {{ x := x - 1 }} }}", start, up));
  };
  CHECK(encloses(area("3", "1/4")["expected_cost"], 15));
  CHECK(encloses(area("1000000", "1/4")["expected_cost"], 1'000'002'000'000));
  CHECK(area("3", "1/2")["expected_cost"].contains("infinite"));
}

TEST_CASE("a posterior with infinitely many values lists the least, and has their mean") {
  const auto rounds = ask({"posterior", "data/walk.pgcl", "--of", "rounds", "--outcomes", "3", "--set", "p=1/3"});
  CHECK(rounds["outcomes"].size() == 3);
  CHECK(rounds["outcomes"][2]["value"] == 5);
  CHECK(encloses(rounds["outcomes"][2]["probability"], Rational(16, 243)));  // Catalan's 2 paths
  CHECK(encloses(rounds["remainder"], 1 - Rational(2, 3) - Rational(4, 27) - Rational(16, 243)));
  CHECK(encloses(rounds["mean"], 3));
  CHECK(ask({"posterior", "data/walk.pgcl", "--of", "rounds"})["mean"].contains("infinite"));

  const std::string sum = "nat n; nat c; loop(n) { c := c + geometric(1/4) } ?Ex[2 * c + 1]";
  CHECK(encloses(ask({scratch_file("sum.pgcl", sum), "--set", "n=3"})["mean"], 19));
  CHECK(encloses(
      ask_program("int c = 1e6; while (!z) { { c := c + 1 } [2/3] { z := 1 } }", {"posterior", "--of", "c"})["mean"],
      1'000'002));
  CHECK(ask_program("nat c; loop(40) { c := c + unif(0, 3) }", {"posterior", "--of", "c"})["outcomes"].size() == 121);
}

TEST_CASE("a posterior of a counter is finite where the counter only overshoots") {
  const auto end = ask_program("int x = 1000000000; while (x > 0) { x := x - unif(1, 2) }", {"posterior", "--of", "x"});
  CHECK(end["outcomes"].size() == 2);
  CHECK(is_near(end["outcomes"][0]["probability"], 1.0 / 3));  // a renewal process with mean 3/2 misses 0 that often
}

TEST_CASE("a mean is enclosed from a finite part") {
  const auto sum = ask_program("int x; int y; x := geometric(1/2); y := geometric(3/4)",
                               {"posterior", "--of", "y - x", "--digits", "6"});
  CHECK(encloses(sum["mean"], Rational(-2, 3)));
  CHECK(ask_program("int b = 1; while (b > 0) { { b := 0 } [1/2] { b := 2 * b } }")["past"] == "yes");
}

TEST_CASE("a scheduler tells the calls of one procedure apart") {
  const auto answer = ask_program(
      "proc f() { { x := 1 } [] { x := 0 } }\nf(); if (x == 1) { skip; skip };\nf(); if (x == 0) { skip; skip }");
  CHECK(answer["expected_time"]["exact"] == "10");
  CHECK(answer["scheduler"]["rules"][0]["state"] == "called from 3:1");
  CHECK(answer["scheduler"]["rules"][0]["take"] == "right");
  CHECK(ask_program("proc f() { { return 0 } [2/3] { { f(); f() } [] { f(); skip } } } f()")["past"] == "yes");
  CHECK(ask_program("int x = 1e9; while (x > 0) { { x := x - 1 } [] { x := x + dist(2/3: 1, 1/3: -1) } }",
                    {"termination"}, 3)["ast"] == "no");
}

TEST_CASE("guards are the atoms of a property") {
  const auto check = [](const char* formula) {
    return ask({"check", "data/walk.pgcl", "--formula", formula, "--exact"});
  };
  CHECK(check("G x < 5")["probability"]["exact"] == "4/5");
  CHECK(check("F (done & x = 0)")["almost_surely"] == "yes");
  CHECK(ask_program("int x; x := geometric(1/2); observe(x != 1)",
                    {"check", "--formula", "F ([x % 2 == 1] & !rejected & done)"})["probability"]["exact"] == "1/12");
}

TEST_CASE("several counters are enclosed by a supermartingale and a finite part") {
  const auto plane = ask({"termination", "data/plane.pgcl", "--set", "x=1,y=1", "--within", "3", "--digits", "6"});
  CHECK(plane["past"] == "yes");
  CHECK(plane["argument"]["name"].get<std::string>().starts_with("a ranking supermartingale"));
  CHECK(plane["within"]["exact"] == "31/40");

  const auto escape = ask_program(
      "int x = 1; int y = 1; while (x > 0 && y > 0) { { x := x + dist(9/10: 1, 1/10: -1) } [1/2] "
      "{ y := y + dist(4/5: 1, 1/5: -1) } }",
      {"termination", "--digits", "5"});
  CHECK(escape["ast"] == "no");
  CHECK(encloses(escape["probability"], 1 - Rational(8, 9) * Rational(3, 4)));
}

TEST_CASE("an adversary on one counter is decided, and its scheduler named") {
  CHECK(ask({"termination", "data/steer.pgcl"})["expected_time"]["exact"] == "19");
  const auto critical = ask({"termination", "data/steer.pgcl", "--set", "up=2"});
  CHECK((critical["ast"] == "yes" && critical["past"] == "no"));
  CHECK(critical["scheduler"]["rules"].back()["take"] == "right");
  CHECK(ask({"termination", "data/steer.pgcl", "--set", "up=3", "--exact"})["probability"]["exact"] == "sqrt(5) - 2");

  CHECK(
      ask_program(
          "int x = 1; while (x > 0) { tick(1); { x := x - 1 } [] { x := x + dist(2/3: 1, 1/3: -1) } }")["expected_cost"]
          .contains("infinite"));

  // With a jump down by 2 there are several exits. One branch is a walk that falls, and the other one that rises.
  const std::string jumps =
      "int x = 2; while (x > 0) { { x := x + dist(1/2: 0, 1/2: -2) } [] { x := x + dist(3/4: 2, 1/4: -2) } }";
  const std::string odd = "int x = 2; while (x > 0) { { x := x - unif(1, 2) } [] { x := x + dist(3/4: 1, 1/4: -1) } }";
  CHECK(encloses(ask_program(jumps)["probability"], Rational(1, 3)));
  CHECK(encloses(ask_program(odd, {"termination", "--digits", "6"})["probability"], Rational(1, 9)));
  CHECK(encloses(ask_program(odd, {"termination", "--angelic"})["expected_time"], 4));
}

TEST_CASE("what is undecidable gets bounds, and says so") {
  const std::string exits =
      "proc f() { int a; { return 0 } [1/3] { a := f(); { a := f() } [] { if (a == 1) { a := f(); f() } }; return 1 - "
      "a } }"
      "x := f(); while (x == 1) {}";
  const auto answer = ask_program(exits, {"termination", "--timeout", "3"}, 3);
  CHECK(answer["argument"]["name"].get<std::string>().find("several exits") != std::string::npos);
  CHECK(bound(answer["probability"], "lower") > Rational(1, 3));
}

TEST_CASE("questions that do not fit a program say which do") {
  const auto refusal = [](const std::vector<std::string>& call) {
    const Finished finished = run_surely(call);
    CHECK(finished.status == 2);
    return finished.err;
  };
  CHECK(refusal({"posterior", "data/steer.pgcl", "--of", "x"}).find("steer.pgcl:5:49: error: for a posterior") !=
        std::string::npos);
  CHECK(refusal({"termination", "data/steer.pgcl", "--moments", "2"}).find("each scheduler") != std::string::npos);
  CHECK(refusal({"deadline", "data/quicksort.pgcl", "--bound", "9"}).find("takes no procedures") != std::string::npos);
  CHECK(refusal({"posterior", "data/quicksort.pgcl", "--of", "pivot"}).find("no global variable 'pivot'") !=
        std::string::npos);
}

}  // namespace
}  // namespace surely::testing
