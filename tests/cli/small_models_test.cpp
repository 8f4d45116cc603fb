// Small models whose plain translation is huge or undecided. `ask` also puts each answer through its certificate.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <cmath>

#include "tests/kit/run.hpp"

using namespace surely;
using namespace surely::testing;
using nlohmann::json;

namespace {

std::string rewritten(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

void check_critical(const std::string& model) {
  const json answer = ask({"termination", model});
  CHECK(answer.at("ast") == "yes");
  CHECK(answer.at("past") == "no");
}

}  // namespace

TEST_CASE("the posterior of a long count is geometric, wherever the counter lives") {
  const std::string toss = "h = true {1 : 2} false;";
  const std::string loop = "bool h; " + toss + " while (h && n < 4095) { n = n + 1; " + toss + " }";
  const std::vector<std::string> programs{
      read_file(project_path("tests/data/long-count.pomc")), "main() { u12 n; " + loop + " }",
      "u12 n; main() { up(0u12); } up(u12 k) { bool h; " + toss +
          " if (h && k < 4095) { up(k + 1); } else { n = k; } }",
      "main() { u12 n; count(n); } count(u12 &n) { " + loop + " }",
      "u12 n; main() { up(); } up() { bool h; " + toss + " if (h && n < 4095) { n = n + 1; up(); } else { } }"};
  for (const std::string& program : programs) {
    const json answer = ask({"posterior", scratch_file("count.pomc", program), "--of", "n"});
    CHECK(encloses(answer.at("mean"), 1 - Rational(2).pow(-4095)));
    REQUIRE(answer.at("outcomes").size() == 4096);
    CHECK(encloses(answer["outcomes"][100].at("probability"), Rational(2).pow(-101)));
  }
}

// The property holds if the last request of each kind is answered, so it is the mean of (2/3)^k over k kinds.
TEST_CASE("thirteen response properties") {
  std::string formula = "G (a0 -> F b0)";
  for (int i = 1; i < 13; ++i) formula += fmt::format(" And G (a{0} -> F b{0})", i);
  Rational mean, reaches = 1;  // the chance of meeting k kinds
  for (slong k = 0; k <= 13; ++k) {
    const Rational goes_on(13 - k, 26 - k);
    mean += reaches * (1 - goes_on) * Rational(2, 3).pow(k);
    reaches *= goes_on;
  }
  CHECK(encloses(ask({"check", "tests/data/requests.ptsv", "--formula", formula}).at("probability"), mean));
}

TEST_CASE("response properties cost one bit each, also among other conjuncts") {
  const auto equations = [](const std::string& formula) {
    return ask({"check", "tests/data/requests.ptsv", "--formula", formula, "--stats"})
        .at("stats")
        .at("sizes")
        .at("equations");
  };
  const std::string first = "G (a0 -> F b0)", others = "G (a1 -> F b1) And G (a2 -> F b2) And G (a3 -> F b3)";
  CHECK(equations(first + " And F done And " + others) == equations(first + " And " + others + " And F done"));
}

TEST_CASE("a critical scheme is decided like a pushdown automaton") {
  const std::string path = "tests/data/critical-scheme.ptsv", text = read_file(project_path(path));
  check_critical(path);
  CHECK(ask({"check", path, "--formula", "F done"}).at("almost_surely") == "yes");

  SUBCASE("as a tree stack") {
    const auto converted = run_surely({"convert", path, "--to", "tree-stack"});
    check_critical(scratch_file("converted.ptsv", converted.out));
  }
  SUBCASE("below a function of higher order") {
    const std::string typed = rewritten(text, "S : o\n", "S : o\nGo : o -> o\nVia : (o -> o) -> o\n");
    check_critical(scratch_file("higher.ptsv", rewritten(typed, R"(S := Xqa <\top, \top>.)",
                                                         R"(S := Via Go.  Via f := f \top.  Go x := Xqa <x, x>.)")));
  }
}

TEST_CASE("boxes that prove one answer everywhere are the exact regions") {
  const json answer = ask({"regions", "tests/data/upward-drift.ptsv", "--param", "p in [0,1]"});
  CHECK(answer.at("method") == "cells");
  REQUIRE(answer.at("regions").size() == 1);
  CHECK(answer["regions"][0].at("holds") == "no");
}

// The model terminates, and the automaton then accepts from every state. So the value is the chance that some run of it
// survives, which iterating the distribution of the frames' relations gives in floating point.
TEST_CASE("a visibly pushdown Buchi automaton with thousands of summaries") {
  const json answer = ask({"check", "tests/data/slow-product.pvpa", "--automaton", "tests/data/slow-product.vpa"});
  CHECK(std::abs(midpoint(answer.at("probability")) - 0.98368942893) < 1e-8);
}
