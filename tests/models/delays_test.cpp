// The .ppd language: its arithmetic, its blocks and its errors.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include "models/forms/decisions/flow.hpp"
#include "models/languages/ppd/decision_graph.hpp"

using namespace surely;

namespace {

delays::Program parsed(const std::string& text, const delays::Settings& settings = {}) {
  return delays::parse_program(std::make_shared<Source>("test.ppd", text), settings);
}

// Such as "1/2: time 3, 2@1 1@5/2; ...", for the runs that go left at every choice.
std::string endings_of(const std::string& text, const delays::Settings& settings = {}) {
  const delays::Arena arena = decision_graph(parsed(text, settings), {50}).arena;
  std::string result;
  for (const auto& [node, mass] : flow(arena, delays::unit_mass(arena.start), delays::Decisions(arena.size()))) {
    const delays::Ending& ending = arena.ending(node);
    result += fmt::format("{}{}: {} {}", result.empty() ? "" : "; ", mass.str(), ending.is_violation ? "fails" : "ends",
                          ending.running_time);
    for (const delays::Wait& wait : ending.waits) result += fmt::format(" {}@{}", wait.count, wait.rate.str());
  }
  return result;
}

std::string delay_error_of(const std::string& text, const delays::Settings& settings = {}) {
  try {
    endings_of(text, settings);
  } catch (const InputError& error) {
    const auto& place = error.diagnostic.place;
    return place ? fmt::format("{}:{}: {}", place->line, place->column, error.what()) : error.what();
  }
  return "no error";
}

}  // namespace

TEST_CASE("integer operators are C's, with division rounding down") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"1 + 2 * 3 - 4", "3"},    {"-7 / 2", "-4"},
      {"-7 % 3", "2"},           {"7 mod -3", "-2"},
      {"10 - 3 - 2", "5"},       {"1 < 2 == true", "1"},
      {"!5 + ~5", "-6"},         {"6 & 3 | 8 ^ 1", "11"},
      {"-5 >> 1", "-3"},         {"3 && 4", "1"},
      {"0 && 1 / 0", "0"},       {"2 || 1 / 0", "1"},
      {"0 || 0", "0"},           {"0 ? 1 : 0 ? 2 : 3", "3"},
      {"2 >= 2 != 3 <= 2", "1"}, {"1 << 70", "1180591620717411303424"},
      {"-1 >> 1e30", "-1"}};
  for (const auto& [expression, value] : cases)
    CHECK(parsed("int x = " + expression + ";").initial.at(0).str() == value);
}

TEST_CASE("blocks start and end where the language says") {
  CHECK(endings_of("") == "1: ends 0");
  CHECK(endings_of("{} [] {}") == "1: ends 0");
  CHECK(endings_of("skip; x := 1; halt; skip") == "1: ends 2 1@1");
  CHECK(endings_of("default rate 2; skip; if (true) { halt }") == "1: ends 2 2@2");
  CHECK(endings_of("@3 if (false) { skip } else if (true) {} @4 skip") == "1: ends 3 1@1 1@3 1@4");
  CHECK(endings_of("@3 while (x < 2) { @5/2 x := x + 1 }") == "1: ends 5 2@5/2 1@3");
  CHECK(endings_of("@3 while (x < 2) { @2 x := x + 1; {} [] {} @7 }") == "1: ends 5 2@2 1@3 2@7");
  CHECK(endings_of("while (x < 1) { x := 1; observe(true); @0.5 }") == "1: ends 4 1@1/2 2@1");
  CHECK(endings_of("{ @2 observe(false) } [1/3] { @3 skip; skip }") == "1/3: fails 1 1@2; 2/3: ends 2 1@3");
}

TEST_CASE("draws have their laws") {
  const auto holding = [](const std::string& draw, const std::string& test) {
    const std::string text = endings_of(fmt::format("x := {}; observe({})", draw, test));
    return text.substr(0, text.find(':'));
  };
  CHECK(holding("1 + unif(-1, 3)", "x <= 1") == "2/5");
  CHECK(holding("unif(1, 6) + unif(1, 6)", "x == 7") == "1/6");
  CHECK(holding("2 * bernoulli(0.1)", "x == 2") == "1/10");
  CHECK(holding("dist(0: 1 / 0, 1/4: 5, 3/4: unif(5, 7), 0: 5)", "x == 5") == "1/2");
  CHECK(holding("unif(0, unif(0, 1))", "x == 0") == "3/4");
}

TEST_CASE("settings fix parameters and initial values") {
  const std::string text = "param p in [0, 1); int n = 1; { observe(n == 2) } [p^2 / 2 + p/4] {}";
  CHECK(endings_of(text, {{"p", Rational(1, 2)}, {"n", 2}}) == "3/4: ends 0; 1/4: ends 1 1@1");
  CHECK(delay_error_of(text, {{"p", 1}}) == "1:12: p = 1 is outside its range [0, 1)");
  CHECK(delay_error_of(text, {{"n", Rational(1, 2)}}) == "1:24: 'n' is an integer, so it cannot be set to 1/2");
  CHECK(delay_error_of(text, {{"m", 1}}).starts_with("--set names 'm'"));
  const delays::Program program = parsed(text);
  const delays::Arena arena = decision_graph(program, {5}).arena;
  const delays::Weight& left = arena.weights[arena.edges[arena.start][0].weight];
  CHECK(program.chances[left.chances.at(0)].evaluate<Rational>({1}) == Rational(3, 4));
}

TEST_CASE("variables that no test reads do not split the graph") {
  const auto size = [](const std::string& last) {
    return decision_graph(parsed("while (n < 9) { c := 2 * c + unif(0, 1); n := n + 1 } " + last), {50}).arena.size();
  };
  CHECK(size("skip") < 15);
  CHECK(size("observe(c > 3)") > 500);
  CHECK(delay_error_of("x := unif(0, 1); {} [] {} y := 1 / x") == "1:34: a run of the program divides by zero here");
}

TEST_CASE("errors in a program with delays are located and name the cause") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"@2 x := 1;\n@3 skip", "2:1: no block starts here: this is inside the block that starts at line 1, column 1"},
      {"@2 { skip } [] { skip }", "1:1: no block starts here, because a choice comes first"},
      {"if (x) { @2 }", "1:10: no block starts here, because nothing follows"},
      {"while (x) { skip; @2 }", "1:19: no block starts here: this is inside"},
      {"@2 @3 skip", "1:4: this block already has a rate"},
      {"@0 skip", "1:2: a rate must be positive"},
      {"x := dist(1/2: 0, 1/3: 1)", "1:6: these weights sum to 5/6"},
      {"{} [3/2] {}", "1:5: this probability is 3/2"},
      {"x := 2; {} [x] {}", "1:13: a run of the program meets the probability 2"},
      {"param bias in (0, 1); {} [bais] {}", "1:27: there is no parameter 'bais'; did you mean 'bias'?"},
      {"param p in (0, 1); {} [1/p] {}", "1:25: a probability is a polynomial"},
      {"param p in (0, 1); x := p", "1:25: 'p' is a parameter"},
      {"param p in (1, 1);", "1:12: this range is empty"},
      {"int n = 1; int n = 2;", "1:16: 'n' is declared twice"},
      {"skip; int n = 2;", "1:7: declarations must come before"},
      {"x = 1", "1:3: an assignment is written with ':='"},
      {"if (x = 1) {}", "1:7: '=' is not an operator"},
      {"x := 0.5", "1:6: variables hold integers"},
      {"if (unif(0, 1)) {}", "1:5: a test cannot sample"},
      {"x := unif(2, 1)", "1:6: a run of the program samples unif(2, 1)"},
      {"x := 1 << -1", "1:8: a run of the program shifts by -1"},
      {"whlie (x) {}", "1:1: there is no statement 'whlie'; did you mean 'while'?"},
      {"skip 3", "1:6: expected a statement"},
      {"{ skip", "1:1: this '{' is never closed"},
      {"skip }", "1:6: this '}' closes nothing"},
      {"{} [] {} [] {}", "1:10: a choice has two branches"}};
  for (const auto& [text, error] : cases) CHECK(delay_error_of(text).substr(0, error.size()) == error);
}

TEST_CASE("a fault beyond the bound is no error, and size is a limit") {
  CHECK(endings_of("while (n < 99) { n := n + 1 } n := 1 / 0").empty());
  CHECK_THROWS_AS(endings_of("n := 3; while (n > 0) { n := n * n * n * n }"), LimitReached);
  CHECK_THROWS_AS(endings_of("n := unif(1, 1e30)"), LimitReached);
  const auto repeated = [](const std::string& text) {
    std::string result;
    for (int i = 0; i < 20'000; ++i) result += text;
    return result;
  };
  for (const std::string& deep :
       {"x := " + repeated("("), repeated("{"), "{} [" + repeated("("), repeated("if (x) {} else ")})
    CHECK(delay_error_of(deep).find("nested deeper") != std::string::npos);
  CHECK(parsed("int x = " + repeated("- ") + "0" + repeated(" + 1") + ";").initial.at(0) == 20'000);
}
