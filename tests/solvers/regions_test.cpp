// Regions of parameters: on small problems with known shapes, and for programs with delays against `deadline`.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>

#include "models/languages/ppd/decision_graph.hpp"
#include "solvers/delays/deadline.hpp"
#include "solvers/delays/parametric/regions.hpp"
#include "solvers/regions/boxes.hpp"
#include "tests/kit/delay_paths.hpp"

using namespace surely;
using namespace surely::regions;

namespace {

const Polynomial p = Polynomial::variable(0), q = Polynomial::variable(1);

// Where the polynomial is at most 0, in the closed unit box.
Problem at_most_zero(const Polynomial& polynomial, std::size_t dimension) {
  Problem problem{{{"p", 0, 1, true, true}, {"q", 0, 1, true, true}}};
  problem.parameters.resize(dimension);
  problem.polynomials = [=](const cad::Settings&) { return std::vector{polynomial}; };
  problem.answers_at = [=](const Sample& sample) {
    return std::vector{sample.sign(polynomial) <= 0 ? answer::yes : answer::no};
  };
  problem.answer_on = [=](const Box& box) -> std::optional<Label> {
    Catalogue catalogue({});
    const cad::Signs signs = BoxBounds(catalogue, box).signs(catalogue.add(polynomial));
    if ((signs & cad::positive) == 0) return answer::yes;
    return signs == cad::positive ? std::optional(answer::no) : std::nullopt;
  };
  return problem;
}

std::string condition_of(const Decomposition& decomposition, Label answer) {
  const auto region = std::ranges::find(decomposition.regions, answer, &Region::answer);
  return region == decomposition.regions.end() ? "nowhere" : region->condition.str("^");
}

delays::Program delay_program(const std::string& text, const delays::Settings& settings = {}) {
  return delays::parse_program(std::make_shared<Source>("test.ppd", text), settings);
}

// The rational samples of the cells, and a few more points.
std::vector<Point> trial_points(const Decomposition& decomposition, std::size_t dimension) {
  std::vector<Point> points;
  for (slong i = 1; i < 5; ++i) points.push_back({Rational(i * i, 17), Rational(i * 7 % 11, 11)});
  for (Point& point : points) point.resize(dimension);
  for (const Region& region : decomposition.regions) {
    for (std::size_t i = 0; i < region.cells.size(); i += 1 + region.cells.size() / 4) {
      Point point;
      for (const Number& number : region.cells[i].sample) {
        const auto* exact = std::get_if<Exact>(&number);
        if (exact && exact->rational) point.push_back(*exact->rational);
      }
      if (point.size() == dimension) points.push_back(point);
    }
  }
  return points;
}

// Gives the number of regions.
std::size_t compare_with_deadline(const std::string& text, const delays::DelayRegions::Query& query,
                                  const regions::SearchLimits& effort) {
  INFO(text);
  delays::DelayRegions solver(parametric_graph(delay_program(text), {query.bound}), query);
  const auto& parameters = solver.problem().parameters;
  const Decomposition decomposition = decompose(solver.problem(), effort);
  CHECK(decomposition.is_exact == (effort.work_limit > 0));
  for (const Point& point : trial_points(decomposition, parameters.size())) {
    const Label found = decomposition.answer_at(point);
    if (found == answer::undecided) {
      CHECK(!decomposition.is_exact);
      continue;
    }
    delays::Settings settings;
    for (std::size_t i = 0; i < point.size(); ++i) settings[parameters[i].name] = point[i];
    const delays::Program program = delay_program(text, settings);
    const delays::DecisionGraph graph = delays::decision_graph(program, {query.bound});
    delays::EndingValues valuation(graph.arena, query.bound);
    const delays::Reduction reduction = delays::reduce(graph.arena, query.bound, query.adversary.schedulers);
    const delays::Conditional best = delays::optimum(graph, valuation, reduction, query.adversary).value;
    CHECK(solver.value(solver.optimal_at(point), point).compare(best) == 0);
    if (query.threshold) {
      CHECK((found == answer::yes) == query.threshold->accepts(best.compare(query.threshold->bound)));
    } else {
      CHECK(solver.value(found, point).compare(best) == 0);
      CHECK(valuation.of(delays::outcome_of(graph, solver.scheduler(found))).compare(best) == 0);
    }
  }
  return decomposition.regions.size();
}

}  // namespace

TEST_CASE("the signs of a polynomial on a box are sound, and weak where it vanishes on a face") {
  const cad::PowerOfE constant{2, -1};
  Catalogue catalogue(constant);
  const Polynomial e = Polynomial::variable(2);
  const Box box{{Rational(1, 3), 1}, {0, Rational(1, 7)}};
  BoxBounds bounds(catalogue, box);
  CHECK(bounds.signs(catalogue.add((3 * p - 1) * (1 - 2 * e) + q * q)) == cad::at_least_zero);
  CHECK(bounds.signs(catalogue.add(p * q - e)) == cad::negative);
  CHECK(bounds.signs(catalogue.add(0)) == cad::zero);
  for (slong k = 0; k < 30; ++k) {
    const Polynomial polynomial = (p - q).pow(k % 5) * (k % 7) - e * (k % 4) * p + q * q * (k - 15);
    for (slong i = 0; i < 16; ++i) {
      const Point point{Rational(3 + 2 * (i % 4), 9), Rational(i / 4, 21)};
      CHECK((bounds.signs(catalogue.add(polynomial)) & cad::only(value_at(polynomial, point, constant).sign())) != 0);
    }
  }
}

TEST_CASE("cells with one answer merge into regions with short conditions") {
  const Decomposition half = decompose(at_most_zero((2 * p - 1) * (3 * p - 1).pow(2), 1), {});
  CHECK(condition_of(half, answer::yes) == "p <= 1/2");
  CHECK(condition_of(half, answer::no) == "p > 1/2");
  REQUIRE(half.boundaries.size() == 1);
  CHECK(std::get<Exact>(half.boundaries[0].value).rational == Rational(1, 2));

  const Decomposition touch = decompose(at_most_zero((p * p + p - 1).pow(2) * (1 - p), 1), {});
  CHECK(condition_of(touch, answer::yes) == "p = (sqrt(5) - 1)/2 or p = 1");
  CHECK(touch.open_regions(1) == 1);
  CHECK(touch.boundaries.size() == 2);

  const Decomposition plane = decompose(at_most_zero(2 * p * q - 1, 2), {});
  CHECK(condition_of(plane, answer::yes) == "p*q <= 1/2");
  CHECK(plane.answer_at({Rational(3, 4), Rational(2, 3)}) == answer::yes);
  CHECK(plane.answer_at({Rational(3, 4), Rational(667, 1000)}) == answer::no);
}

TEST_CASE("boxes are sound, and their undecided share shrinks") {
  Problem problem = at_most_zero(p * p + q * q - Rational(1, 2), 2);
  problem.non_negative = {p + q - Rational(1, 3)};
  const Decomposition exact = decompose(problem, {});
  CHECK(condition_of(exact, answer::invalid) == "3*p + 3*q < 1");
  const Decomposition coarse = decompose(problem, {.work_limit = 0, .box_tests = 100});
  const Decomposition fine = decompose(problem, {.work_limit = 1, .box_tests = 1500});
  CHECK(!fine.is_exact);
  CHECK(fine.undecided_share.sign() > 0);
  CHECK(fine.undecided_share * 8 < coarse.undecided_share);
  int decided = 0;
  for (slong i = 0; i < 144; ++i) {
    const Point point{Rational(i % 12, 11), Rational(i / 12, 11)};
    CHECK((fine.answer_at(point) == exact.answer_at(point) || fine.answer_at(point) == answer::undecided));
    decided += fine.answer_at(point) != answer::undecided;
  }
  CHECK(decided > 120);
}

TEST_CASE("the regions of random programs with delays agree with deadline") {
  int divided = 0;
  for (unsigned seed = 0; seed < 160; ++seed) {
    std::string text = testing::random_delay_program(
        seed, seed % 5 == 0 ? std::vector<std::string>{"p", "q"} : std::vector<std::string>{"p"});
    if (seed % 3 == 0) text.replace(text.find("(0, 1)"), 6, "[0, 1]");
    delays::DelayRegions::Query query{
        7 + seed % 2,
        {seed % 4 < 3 ? delays::Adversary::Class::history : delays::Adversary::Class::words, seed % 7 < 3}};
    if (seed % 11 < 2) query.threshold = Threshold{Relation::at_least, Rational(1, 4)};
    divided += compare_with_deadline(text, query, {.work_limit = seed % 13 == 0 ? 0 : 6e7, .box_tests = 30}) > 1;
  }
  CHECK(divided >= 15);
}

TEST_CASE("many choices that turn at one value make two regions") {
  const std::string text =
      "param p in [0, 1]; while (n < 12) { { x := bernoulli(p) } [] { x := bernoulli(1 - p) } if (x) { halt } n := n + "
      "1 } while (true) {}";
  CHECK(compare_with_deadline(text, {60}, {}) == 2);
  delays::DelayRegions solver(parametric_graph(delay_program(text), {60}), {60});
  const Decomposition decomposition = decompose(solver.problem(), {});
  REQUIRE(decomposition.boundaries.size() == 1);
  CHECK(std::get<Exact>(decomposition.boundaries[0].value).rational == Rational(1, 2));
}

TEST_CASE("with observe, the regions follow the conditional probability") {
  const std::string text =
      "param p in (0, 1); param q in (0, 1);"
      "while (n < 2) { { x := dist(p/4: 0, 1/4: 1, 3/4 - p/4: 2) } [] { @2 x := dist(q/2: 0, 1 - q/2: 1) }"
      "observe(x != 2); if (x == 0) { halt } n := n + 1 } while (true) {}";
  for (const bool is_angelic : {false, true}) {
    for (const auto schedulers : {delays::Adversary::Class::history, delays::Adversary::Class::words})
      CHECK(compare_with_deadline(text, {12, {schedulers, is_angelic}}, {}) >= 2);
  }
}
