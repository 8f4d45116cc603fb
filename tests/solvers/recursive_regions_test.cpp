// Regions of recursive models, against closed forms and against the solver at fixed values.
#include <doctest/doctest.h>

#include "models/languages/registry.hpp"
#include "solvers/regions/recursive/problem.hpp"
#include "tests/kit/ptsv.hpp"
#include "tests/kit/run.hpp"

using namespace surely;
using namespace surely::regions;
using namespace surely::testing;

namespace {

using Texts = std::vector<std::string>;

// Each region as its answer and its condition.
Texts regions_of(const std::string& text, Texts options) {
  options.insert(options.begin(), {"regions", scratch_file("parametric", text)});
  Texts result;
  const nlohmann::json answer = ask(options);
  for (const auto& region : answer["regions"]) {
    result.push_back((region.value("valid", true) ? region.value("holds", "") : "invalid") + ": " +
                     region.value("condition", ""));
  }
  return result;
}

// Replaces the occurrences by the given texts in turn.
std::string replaced(std::string text, const std::string& old, const Texts& texts) {
  for (std::size_t at = 0, count = 0; (at = text.find(old, at)) != std::string::npos; ++at) {
    text.replace(at, old.size(), texts[count++ % texts.size()]);
  }
  return text;
}

Label answer_by_solver(const ParametricModel& model, const Property& property, const Point& point) {
  TerminationQuestion question;
  if (property.kind == Property::threshold) question.threshold = property.bound;
  try {
    const TerminationAnswer found = model.solve_at(point, question);
    const Verdict verdict = question.threshold               ? found.probability.threshold
                            : property.kind == Property::ast ? found.ast
                                                             : found.past;
    return verdict == Verdict::yes ? answer::yes : verdict == Verdict::no ? answer::no : answer::undecided;
  } catch (const InputError&) {
    return answer::invalid;
  }
}

int points_from_boxes = 0;

// Compares at the rational samples and at random points. Tells whether the decomposition was exact.
bool check_against_solver(const std::string& text, const std::vector<ParameterRange>& ranges, const Property& property,
                          double work, Random& random) {
  CAPTURE(text);
  CAPTURE(property.kind);
  const auto translate = [&](const surely::Settings& settings) {
    return load_model(std::make_shared<Source>("model", text), settings)->termination();
  };
  const auto model = std::make_shared<const ParametricModel>(translate, surely::Settings().values, ranges);
  regions::SearchLimits effort;
  effort.work_limit = work;
  effort.box_tests = 40;
  const Decomposition decomposition = decompose(problem_of(model, property), effort);
  std::vector<Point> points(6);
  for (Point& point : points) {
    while (point.size() < ranges.size()) point.emplace_back(static_cast<slong>(random() % 25), 24);
  }
  for (const Region& region : decomposition.regions) {
    for (const Cell& cell : region.cells) {
      Point point;
      for (const Number& coordinate : cell.sample) {
        if (const auto* exact = std::get_if<Exact>(&coordinate); exact && exact->rational)
          point.push_back(*exact->rational);
      }
      if (point.size() == ranges.size()) points.push_back(point);
    }
  }
  for (const Point& point : points) {
    CAPTURE(point.front().str());
    CAPTURE(point.back().str());
    const Label read = decomposition.answer_at(point);
    if (!decomposition.is_exact && read == answer::undecided) continue;
    CHECK(read == answer_by_solver(*model, property, point));
    points_from_boxes += !decomposition.is_exact;
  }
  return decomposition.is_exact;
}

const ParameterRange range_of_p{"p", 0, 1, true, true}, range_of_q{"q", 0, 1, true, true};
const Property properties[] = {
    {Property::ast}, {Property::past}, {Property::threshold, {Relation::at_least, Rational(2, 3)}}};

}  // namespace

TEST_CASE("recursive regions: critical points, vanishing weights and invalid values") {
  const std::string walk = "let p = 0 " + pbpa("X (p) -> X X. X (1 - p) -> .");
  CHECK(regions_of(walk, {"--param", "p in [0,1]"}) == Texts{"yes: p <= 1/2", "no: p > 1/2"});
  CHECK(regions_of(walk, {"--param", "p in (0,1)", "--property", "past"}) == Texts{"yes: p < 1/2", "no: p >= 1/2"});
  CHECK(regions_of(walk, {"--param", "p in [0,2]", "--threshold", "= 3/4"}) ==
        Texts{"no: p < 4/7 or 4/7 < p <= 1", "yes: p = 4/7", "invalid: p > 1"});
  CHECK(regions_of("let p = 0 " + pbpa("X (p) -> X. X (1 - p) -> ."), {"--param", "p in [0,1]"}) ==
        Texts{"yes: p < 1", "no: p = 1"});
  CHECK(regions_of("let n = 1 " + pbpa("X (n / n) -> ."), {"--param", "n in [0,1]"}) ==
        Texts{"invalid: n = 0", "yes: n > 0"});

  // The mean matrix has radius 1 where p^2 + p = 1.
  const std::string golden = "let p = 0 " + pbpa("X (p) -> X Y. X (1 - p) -> . Y (p) -> X. Y (1 - p) -> .");
  CHECK(regions_of(golden, {"--param", "p in [0,1]"})[0] == "yes: p <= (sqrt(5) - 1)/2");
  CHECK(regions_of(golden, {"--param", "p in [0,1]", "--property", "past"})[0] == "yes: p < (sqrt(5) - 1)/2");
}

TEST_CASE("recursive regions: a critical model takes finite time where its steps are free") {
  std::string rules = "(q, m, X, (q, n, up Y)) (q, n, X, \\top) (*)";
  for (const std::string symbol : {"Y", "Z"}) {
    rules += replaced(
        "(q, m, #, 1/2, (q, m, down)) (* c *) (q, m, #, 1/2, (q, a, up Y)) (q, a, #, (q, b, up Z)) (q, b, #, (q, b, "
        "down))",
        "#", {symbol});
  }
  CHECK(regions_of("let c = 1 " + rptsa(rules), {"--param", "c in [-1,1]", "--property", "past"}) ==
        Texts{"invalid: c < 0", "yes: c = 0", "no: c > 0"});
}

TEST_CASE("recursive regions: parameters of MiniProb") {
  const std::string body = "f() { u2 n; n = 2 {p / 2} 1 {1 : 4} 0; while (n > 0) { f(); n = n - 1; } }";
  CHECK(regions_of("param p in (0, 2]; " + body, {}) ==
        Texts{"yes: p <= 3/4", "no: 3/4 < p <= 3/2", "invalid: p > 3/2"});
  const std::string file = scratch_file("fixed.pomc", "param p = 1/2; " + body);
  CHECK(ask({"termination", file})["past"] == "yes");
  CHECK(ask({"termination", file, "--set", "p=1", "--exact"})["probability"]["exact"] == "1/2");
  CHECK(ask({"regions", file, "--param", "p in [0,1]", "--at", "p=1"})["at"]["holds"] == "no");
  for (const Texts& wrong : {Texts{},
                             {"--param", "r in [0,1]"},
                             {"--param", "p in [1,0]"},
                             {"--param", "p in [0,1]", "--set", "p=1"},
                             {"--param", "p in [0,1]", "--bound", "2"}}) {
    Texts arguments{"regions", file};
    arguments.insert(arguments.end(), wrong.begin(), wrong.end());
    CHECK(run_surely(arguments).status == 2);
  }
  CHECK(run_surely({"termination", scratch_file("free.pomc", "param p in [0, 1]; " + body)}).err.find("--set p=") !=
        std::string::npos);
}

TEST_CASE("recursive regions: cells and boxes agree with the solver") {
  Random random(4);
  const auto example = [](const std::string& name) { return read_file(project_path("data/" + name)); };
  for (const Property& property : properties) {
    for (const double work : {1e6, 0.0}) {
      CHECK(check_against_solver(example("jobs.ptsv"), {range_of_p, range_of_q}, property, work, random) == (work > 0));
      CHECK(check_against_solver(example("nand.ptsv"), {{"gate", 0, 1, true, true}}, property, work, random) ==
            (work > 0));
    }
  }
  int exact = 0;
  constexpr int rounds = 9;
  for (int i = 0; i < rounds; ++i) {
    const std::string lets = "let p = 0 let q = 0 ";
    const Property& property = properties[i % 3];
    const std::string pushdown = replaced(replaced(random_ppda(random), "(3/7)", {"(1 - p)"}), "(2/7)", {"(p / 2)"});
    exact += check_against_solver(lets + replaced(pushdown, "(1/7)", {"(p / 2)"}), {range_of_p}, property, 1e5, random);
    exact += check_against_solver(lets + replaced(random_rptsa(random), "1/2", {"p", "1 - p"}), {range_of_p}, property,
                                  1e5, random);
    const std::string scheme = replaced(replaced(random_pahors(random), "(2/3)", {"(1 - p)"}), "(1/3)", {"(p)"});
    exact += check_against_solver(lets + replaced(replaced(scheme, "1/4", {"q"}), "\\Omega", {"\\top"}),
                                  {range_of_p, range_of_q}, property, 1e5, random);
  }
  CHECK(exact >= 2 * rounds);
  CHECK(points_from_boxes >= 10);
}
