// The solvers for programs with delays against a plain enumeration of paths, and against the simulator.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <cmath>

#include "models/forms/decisions/waiting.hpp"
#include "models/languages/ppd/decision_graph.hpp"
#include "models/languages/ppd/simulator.hpp"
#include "solvers/delays/curve.hpp"
#include "solvers/delays/deadline.hpp"
#include "solvers/delays/words.hpp"
#include "tests/kit/delay_paths.hpp"

using namespace surely;
using namespace surely::delays;
using namespace surely::testing;

namespace {

Program parsed(const std::string& text) { return parse_program(std::make_shared<Source>("test.ppd", text)); }

Optimum solved(const Program& program, const Rational& bound, const Adversary& adversary, bool counts_waits = true) {
  const DecisionGraph graph = decision_graph(program, {bound, counts_waits});
  EndingValues valuation(graph.arena, bound);
  return optimum(graph, valuation, delays::reduce(graph.arena, bound, adversary.schedulers), adversary);
}

Conditional value_under(const Program& program, const Rational& bound, const Scheduler& scheduler) {
  const DecisionGraph graph = decision_graph(program, {bound, true, watched_variables(scheduler)});
  return EndingValues(graph.arena, bound).of(outcome_of(graph, scheduler));
}

double approximately(const Conditional& value) { return enclosure_of(value.number(12, false))->lower.approximate(); }

std::vector<Segment> curve_of(const Program& program, const Rational& bound, const Adversary& adversary = {}) {
  return optimal_curve(decision_graph(program, {bound}), bound, adversary);
}

const std::vector<Adversary> questions{{Adversary::Class::history, false},
                                       {Adversary::Class::history, true},
                                       {Adversary::Class::words, false},
                                       {Adversary::Class::words, true}};

}  // namespace

TEST_CASE("the law of a sum of waits is their convolution") {
  const Rational near = Rational(1) + Rational(10).pow(-30);
  const std::vector<Waits> cases{{{1, 1}},
                                 {{2, 5}},
                                 {{1, 2}, {2, 2}, {3, 3}},
                                 {{Rational(1, 3), 4}, {Rational(5, 2), 1}, {7, 3}},
                                 {{1, 3}, {near, 4}}};
  for (const Waits& waits : cases) {
    std::vector<Rational> rates;
    for (const Wait& wait : waits) rates.insert(rates.end(), wait.count, wait.rate);
    const Ending ending{false, 4, waits};
    CHECK(in_time(ending) == convolution(rates).shifted(-4));
    CHECK(in_time(ending, Rational(15, 2)) == convolution(rates).at(Rational(7, 2)));
    CHECK(in_time(ending, 4).is_zero());
  }
  CHECK(in_time({false, 12, cases[2]}, 20).expr().str() == "1 - 297/4*exp(-8) - 405*exp(-16) - 2359/4*exp(-24)");
  const double erlang = approximately({in_time({false, 0, {{1, 7}}}, 3), 0});
  CHECK(approximately({in_time({false, 0, cases[4]}, 3), 0}) == doctest::Approx(erlang).epsilon(1e-11));
}

TEST_CASE("optima of random programs are those of the enumeration, and their schedulers attain them") {
  int scheduled = 0;
  for (unsigned seed = 0; seed < 150; ++seed) {
    const std::string text = random_delay_program(seed);
    INFO(text);
    const Program program = parsed(text);
    const Rational bound(12 + seed % 5, 2);
    const PathTree paths(program, bound);
    if (paths.size() > 250) continue;
    std::vector<Conditional> values;
    for (const Adversary& adversary : questions) {
      const Optimum found = solved(program, bound, adversary);
      CHECK(found.value.compare(paths.optimum(adversary)) == 0);
      CHECK(found.value.compare(value_under(program, bound, found.scheduler)) == 0);
      values.push_back(found.value);
    }
    scheduled += values[0].compare(values[1]) != 0;
  }
  CHECK(scheduled > 40);
}

TEST_CASE("the table of words agrees with the enumeration") {
  for (unsigned seed = 0; seed < 30; ++seed) {
    const Program program = parsed(random_delay_program(seed));
    const DecisionGraph graph = decision_graph(program, {6});
    const auto expected = PathTree(program, 6).words();
    const std::vector<WordRow> rows = word_table(EndingValues(graph.arena, 6));
    REQUIRE(rows.size() == expected.size());
    CHECK(!rows.empty());
    for (const WordRow& row : rows) {
      CHECK(row.value.ended == expected.at(row.word).ended);
      CHECK(row.value.violated == expected.at(row.word).violated);
    }
  }
}

TEST_CASE("the simulator agrees with the value of an optimal scheduler") {
  for (unsigned seed = 0; seed < 24; ++seed) {
    const Program program = parsed(random_delay_program(seed));
    const Optimum found = solved(program, 11, questions[seed % 4]);
    const Tally tally = simulate(program, {20'000, seed, 100, Rational(11), found.scheduler});
    const auto accepted = static_cast<double>(20'000 - tally.violated);
    const double exact = approximately(found.value);
    CHECK(std::abs(tally.ended - exact * accepted) <= 5 * std::sqrt(exact * (1 - exact) * accepted) + 3);
  }
}

TEST_CASE("a choice that balls cannot settle is settled exactly") {
  // The branches differ by about 10^-400.
  const std::string tiny = Rational(10).pow(-400).str();
  const Program program = parsed(fmt::format("{{ @(1 + {}) skip }} [] {{ @1 skip }}", tiny));
  CHECK(std::get<Rules>(solved(program, 3, {}).scheduler).at(0).takes_right);
  CHECK(!std::get<Rules>(solved(program, 3, {Adversary::Class::history, true}).scheduler).at(0).takes_right);
  CHECK(std::get<delays::Word>(solved(program, 3, {Adversary::Class::words}).scheduler) == "R");
}

TEST_CASE("equally good words do not make the search exponential") {
  const Program program =
      parsed("while (n < 60) { { @1 skip; {} [1/2] {} @2 skip } [] { @2 skip; {} [1/2] {} @1 skip } n := n + 1 }");
  CHECK(std::get<delays::Word>(solved(program, 400, {Adversary::Class::words}).scheduler) == std::string(60, 'L'));
}

TEST_CASE("without waits, a scheduler that fails every observation has no probability") {
  const Program program = parsed("{ observe(false) } [] { x := unif(0, 2); observe(x > 0); while (x == 1) { skip } }");
  for (const Adversary& adversary : questions) CHECK(solved(program, 9, adversary, false).value.expr().str() == "1/2");
  CHECK(!solved(parsed("observe(false)"), 9, {}, false).value.is_defined());
}

TEST_CASE("the curve of a random program is the optimum of the enumeration at every time tried") {
  std::size_t switches = 0;
  for (unsigned seed = 0; seed < 70; ++seed) {
    const std::string text = random_delay_program(seed);
    INFO(text);
    const Program program = parsed(text);
    if (PathTree(program, 6).size() > 100) continue;
    const Adversary& adversary = questions[seed % 4];
    const std::vector<Segment> curve = curve_of(program, 6, adversary);
    switches += curve.size() - 1;
    std::vector<Rational> times{Rational(61, 10), 8, 30};
    for (const Segment& segment : curve) {
      if (segment.to) times.insert(times.end(), {segment.to->lower(), segment.to->upper()});
    }
    const DecisionGraph graph = decision_graph(program, {6});
    for (const Rational& time : times) {
      const Segment& segment = curve[segment_at(curve, time)];
      CHECK(segment.at(time).compare(PathTree(program, 6, time).optimum(adversary)) == 0);
      CHECK(segment.at(time).compare(EndingValues(graph.arena, time).of(outcome_of(graph, segment.scheduler))) == 0);
    }
  }
  CHECK(switches >= 5);
}

TEST_CASE("identical curves and tangent curves are no switch") {
  // With u = exp(1 - t): one wait of rate 1 has the law 1 - u, and one of rate 2 has 1 - u^2.
  const std::string never = "{ while (true) { skip } }";
  const auto mixed = [&](const char* probability, const char* rate) {
    return fmt::format("{{ {{ @{} skip }} [{}] {} }}", rate, probability, never);
  };
  SUBCASE("half of 1 - u^2 and half of (1 - u)^2 make 1 - u") {
    const Program program = parsed("{ @1 skip } [] { { @2 skip } [1/2] { @1 skip; {} [1/2] {} @2 halt } }");
    for (const Adversary& adversary : questions) CHECK(curve_of(program, 1, adversary).size() == 1);
  }
  SUBCASE("a crossing: (1 - u) - 2/3 (1 - u^2) has the sign of 1 - 2u") {
    const auto curve = curve_of(parsed("{ @1 skip } [] " + mixed("2/3", "2")), 1);
    REQUIRE(curve.size() == 2);
    CHECK(curve[0].to->ball(60).approximate() == doctest::Approx(1 + std::log(2)));
  }
  SUBCASE("a touch: 5 (1 - u) + 4 (1 - u^3) - 8 (1 - u^2) is (1 - u) (1 - 2u)^2") {
    const Program program = parsed("{ { @1 skip } [5/9] { @3 skip } } [] " + mixed("8/9", "2"));
    for (const Adversary& adversary : questions) CHECK(curve_of(program, 1, adversary).size() == 1);
    CHECK(std::get<delays::Word>(curve_of(program, 1, {Adversary::Class::words})[0].scheduler) == "R");
  }
}
