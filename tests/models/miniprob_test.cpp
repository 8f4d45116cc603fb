#include <doctest/doctest.h>

#include "models/languages/registry.hpp"
#include "models/logic/estimate.hpp"
#include "solvers/termination/termination.hpp"
#include "tests/kit/programs.hpp"
#include "tests/kit/run.hpp"

using namespace surely;
using namespace surely::testing;

namespace {

std::unique_ptr<RecursiveModel> program(const std::string& text) {
  return load_model(std::make_shared<Source>("test.pomc", text), {});
}

Rational rational(const Number& number) { return std::get<Exact>(number).rational.value(); }

// The distribution of the expression, as "value:probability ...".
std::string posterior(const std::string& text, const std::string& expression) {
  Equations equations = program(text)->posterior(std::make_shared<Source>("--of", expression));
  std::string result;
  for (const auto& [value, probability] : analyse_posterior(equations, {12, true, {}}).outcomes) {
    result += (result.empty() ? "" : " ") + value.str() + ":" + rational(probability).str();
  }
  return result;
}

TerminationAnswer termination(const RecursiveModel& model) {
  Equations equations = model.termination();
  return analyse_termination(equations, {});
}

// "line:column message"
std::string error_of(const std::string& text) {
  try {
    program(text)->termination();
  } catch (const InputError& error) {
    const Place place = error.diagnostic.place.value();
    return std::to_string(place.line) + ":" + std::to_string(place.column) + " " + error.what();
  }
  return "no error";
}

}  // namespace

TEST_CASE("MiniProb arithmetic wraps, widens and divides as specified") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"3u2 + 1u2", "0"},    {"3u2 + 1u3", "4"},   {"3 + 1", "0"},
      {"-1s2 + 0u4", "-1"},  {"15u4 + 0s2", "-1"}, {"-7s4 / 2s4", "-3"},
      {"-7s4 % 2s4", "1"},   {"7s4 % -2s4", "-1"}, {"-8s4 / -1s4", "-8"},
      {"6u8 * 3 / 2", "6"},  {"15u4 < 0s4", "1"},  {"15u4 < 0s5", "0"},
      {"!2 || 2 && 3", "1"}, {"0 && 1 / 0", "0"},  {"0u64 - 1", "18446744073709551615"}};
  for (const auto& entry : cases)
    CHECK_MESSAGE(posterior("main() { }", entry.first) == entry.second + ":1", entry.first);
  CHECK(posterior("main() { u2 a; s3 b; s64 c; a = 7; b = 7; c = b; c = c + a; }", "c") == "2:1");
}

TEST_CASE("MiniProb samples, parameters and conditioning") {
  CHECK(posterior("main() { s3 x; x = uniform(-1, 1); }", "x") == "-1:1/3 0:1/3 1:1/3");
  CHECK(posterior("main() { u2 x; x = Uniform(1, 3); }", "x") == "1:1/2 2:1/2");
  CHECK(posterior("main() { u2 x; x = 1 {1 / 2} 2 {1 : 3} 3; }", "x") == "1:1/2 2:1/3 3:1/6");
  CHECK(posterior(
            "u4 g; main() { u4[2] a; f(a, a, g); } f(u4[2] &r, u4[2] v, u4 &x) { r[0] = 1; v[1] = 1; g = 7; x = 4; }",
            "a[0] + a[1] + g") == "5:1");
  const std::string die = "u3 x, tries; f() { tries = tries + 1; x = uniform(1, 6); observe x > 4; }";
  const auto with_main = [&](const std::string& call) {
    return std::string(die).insert(13, "main() { " + call + " } ");
  };
  CHECK(posterior(with_main("query f();"), "x") == "5:1/2 6:1/2");
  CHECK(posterior(with_main("query f();"), "tries") == "1:1");  // a failed attempt is undone
  CHECK(posterior(with_main("f();"), "x") == "5:1/6 6:1/6");    // not rescaled
}

TEST_CASE("MiniProb time counts positions, however calls are merged") {
  CHECK(rational(termination(*program("main() { }")).expected_time.number) == 2);
  CHECK(rational(termination(*program("main() { query f(); } f() { }")).expected_time.number) == 6);
  for (const slong rounds : {3, 100, 5000}) {
    const auto model =
        program("main() { count(" + std::to_string(rounds) + "); } count(u16 n) { while (n > 0) { n = n - 1; } }");
    CHECK(rational(termination(*model).expected_time.number) == rounds + 4);
  }
  CHECK(rational(termination(*program("main() { spin(); } spin() { while (true) { } }")).probability.number) == 0);
}

TEST_CASE("MiniProb errors are located, and faults count only where they are reached") {
  CHECK(error_of("main() {\n u2 count;\n cuont = 1; }") == "3:2 'cuont' is not declared; did you mean 'count'?");
  CHECK(error_of("main() { u2 x; x = 4u2; }") == "1:20 4 does not fit in the type u2");
  CHECK(error_of("main() { u2 x; x = 1 }") == "1:21 expected ';' to end this statement");
  CHECK(error_of("main() { u2 x; f(x); } f(u3 &y) { }") == "1:18 the parameter 'y' takes a variable of type u3");
  CHECK(error_of("main() { u2 n, dead; n = uniform(0, 3); dead = 3 / n; }") == "1:50 division by zero, where n = 0");
  CHECK(error_of("main() { u2 n; n = uniform(2, n); }") == "1:16 the range from 2 to 0 is empty, where n = 0");
  CHECK(error_of("main() { u2 n; n = 1 / n {0 : 1} 2; if (n == 0) { n = 1 / 0; } }") == "no error");
  CHECK(error_of("main() { bool b; b = " + std::string(5000, '(')).find("nested deeper") != std::string::npos);
}

TEST_CASE("MiniProb includes are relative, located in their own file, and cannot loop") {
  scratch_file("library.inc", "f(bool &b) { b = Bernoulli(1, 3); } // no line end");
  const std::string model =
      scratch_file("includes.pomc", "main() { bool b; f(b); }\ninclude = \"library.inc\"; g() { }");
  CHECK(ask({"posterior", model, "--of", "b"})["mean"]["exact"] == "1/3");
  scratch_file("library.inc", "f(bool &b) {\n  c = 1; }");
  CHECK(run_surely({model}).err.find("library.inc:2:3: error: 'c' is not declared") != std::string::npos);
  scratch_file("library.inc", "include = \"library.inc\";");
  CHECK(run_surely({model}).err.find("includes itself") != std::string::npos);
}

TEST_CASE("the solver agrees with the simulator on random MiniProb programs") {
  constexpr std::size_t runs = 1500, max_steps = 1500;
  int uncertain = 0, timed = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    Random random(seed);
    const std::string text = random_recursive_program(random);
    INFO(text);
    const auto model = program(text);
    const TerminationAnswer answer = termination(*model);
    const Estimate estimate = estimate_termination(*model, runs, seed, max_steps);
    const double probability = enclosure_of(answer.probability.number)->lower.approximate();
    const Enclosure* time = enclosure_of(answer.terminating_time.number);
    const double noise = 5 * std::sqrt(std::abs(probability * (1 - probability)) / runs) + 3.0 / runs;
    CHECK(estimate.frequency() <= probability + noise);
    // By Markov's inequality, few terminating runs are cut short.
    if (time) CHECK(estimate.frequency() >= probability - noise - time->upper.approximate() / max_steps);
    if (answer.past == Verdict::yes && estimate.cut_short == 0) {
      CHECK(std::abs(estimate.mean_time() - time->lower.approximate()) <=
            6 * std::sqrt(estimate.total_squared_time) / runs);
      ++timed;
    }
    uncertain += probability > 0.01 && probability < 0.99;
  }
  CHECK(uncertain >= 3);
  CHECK(timed >= 20);
}
