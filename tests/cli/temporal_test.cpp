// `surely check`, on the papers' examples, on one-counter models, and on random models against direct evaluation.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/languages/registry.hpp"
#include "models/logic/temporal/formula.hpp"
#include "tests/kit/labelled_models.hpp"
#include "tests/kit/run.hpp"

using namespace surely;
using namespace surely::testing;
using nlohmann::json;

namespace {

json check(const std::string& model, const std::string& formula, std::vector<std::string> options = {}) {
  options.insert(options.begin(), {"check", model, "--formula", formula});
  return ask(options);
}

json check_automaton(const std::string& model, const std::string& automaton, std::vector<std::string> options = {}) {
  options.insert(options.begin(), {"check", model, "--automaton", automaton});
  return ask(options);
}

double probability(const json& answer) { return midpoint(answer.at("probability")); }
bool is_near(double a, double b) { return std::abs(a - b) < 1e-10; }

void check_same(const json& first, const json& second) {
  CHECK(first.at("almost_surely") == second.at("almost_surely"));
  CHECK(first.at("almost_never") == second.at("almost_never"));
  CHECK(is_near(probability(first), probability(second)));
}

std::vector<Run> simulated(const LabelledModel& labelled, Random& random, int count, std::size_t length) {
  std::string all = "T";
  for (const std::string& atom : labelled.atoms) all += " And " + atom;
  const auto model = load_model(std::make_shared<Source>("model", labelled.text), {});
  const Simulator simulator = model->simulator(parse_formula(std::make_shared<Source>("atoms", all), 0, false).atoms);
  std::vector<Run> runs;
  while (count-- > 0) runs.push_back(simulator(random, length));
  return runs;
}

bool satisfies(const Run& run, const Tree& formula) {
  const std::size_t stages = formula.depth() + 1;
  if (run.end == Run::End::cut_short) return holds(formula, run.trace, static_cast<std::size_t>(run.time) / stages);
  std::vector<Letter> trace = run.trace;
  trace.insert(trace.end(), stages, run.trace.back());
  return holds(formula, trace, 1);
}

// Most random formulas hold always or never, so one is preferred that tells some of the runs apart.
Tree telling_formula(Random& random, Logic logic, const std::vector<std::string>& atoms, std::span<const Run> runs) {
  for (int attempt = 0;; ++attempt) {
    Tree formula = random_formula(random, logic, atoms, 2 + static_cast<int>(below(random, 6)));
    const bool first = satisfies(runs[0], formula);
    const auto agrees = [&](const Run& run) { return satisfies(run, formula) == first; };
    if (attempt == 10 || !std::ranges::all_of(runs.subspan(1, 5), agrees)) return formula;
  }
}

// A run that ends has positive probability, so it refutes one verdict outright. The rest is statistics.
bool fits_runs(const json& answer, const Tree& formula, const std::vector<Run>& runs) {
  double satisfied = 0;
  for (const Run& run : runs) {
    const bool ends = run.end != Run::End::cut_short;
    const bool verdict = satisfies(run, formula);
    if (ends && answer.at(verdict ? "almost_never" : "almost_surely") != "no") FAIL("a run refutes the verdict");
    satisfied += verdict;
  }
  const auto count = static_cast<double>(runs.size());
  const double p = probability(answer);
  return std::abs(satisfied - p * count) <= 5 * std::sqrt(p * (1 - p) * count) + 3;
}

void check_random_formulas(const LabelledModel& labelled, Random& random, const std::vector<Logic>& logics) {
  const std::string path = scratch_file("random-model", labelled.text);
  const std::vector<Run> runs = simulated(labelled, random, 50, 300);
  for (const Logic logic : logics) {
    const Tree formula = telling_formula(random, logic, labelled.atoms, runs);
    const std::string text = formula.text();
    INFO(labelled.text, text);
    const json answer = check(path, text), opposite = check(path, "~ " + text);
    CHECK(is_near(probability(answer) + probability(opposite), 1));
    CHECK(answer.at("almost_surely") == opposite.at("almost_never"));
    // A short run can miss a rare event that recurs.
    CHECK((fits_runs(answer, formula, runs) || fits_runs(answer, formula, simulated(labelled, random, 50, 10000))));
    if (logic == Logic::ltl) check_same(answer, check(path, text, {"--method", "automaton"}));
  }
}

// Phases in a ring, each of which calls, or else returns, and then moves on by a few. `bias` is added to the
// probability of a call in one phase; without it the phases balance, since all are equally frequent.
std::string one_counter(int phases, const std::string& bias) {
  std::string text = "pvpa 1;\n";
  for (int i = 0; i < phases; ++i) {
    text += fmt::format("state s{0} int {1}; state c{0} call; state r{0} ret;\n", i, i == 0 ? "initial" : "");
  }
  for (int i = 0; i < phases; ++i) {
    const std::string next = fmt::format("(1/3) s{} | (2/3) s{}", (i + 1) % phases, (i + 4) % phases);
    text += fmt::format("internal s{0} -> ({1}) c{0} | (1 - ({1})) r{0}; call c{0} -> {2}; return r{0} -> {2};\n", i,
                        (i < phases / 2 ? "2/5" : "3/5") + (i == 0 ? bias : ""), next);
  }
  return scratch_file("counter.pvpa", text);
}

}  // namespace

TEST_CASE("the epidemic: an elder dies who was infected by young people only") {
  const json answer = ask({"data/epidemic.pomc"});
  CHECK(is_near(probability(answer), 0.001294669335462697));
  check_same(answer, check("data/epidemic.pomc", "young Ud [young| f]"));
  check_same(answer, check_automaton("data/epidemic.pomc", "data/young-chain.vpa"));
}

TEST_CASE("the walk is repeatedly bounded exactly if it does not drift upwards") {
  for (const auto& [p, verdict] :
       {std::pair{"p=2/3", "almost_never"}, {"p=1/2", "almost_surely"}, {"p=1/3", "almost_surely"}}) {
    for (const char* automaton : {"data/repeatedly-bounded.vpa", "data/repeatedly-bounded-buchi.vpa"}) {
      CHECK(check_automaton("data/walk.pvpa", automaton, {"--set", p}).at(verdict) == "yes");
    }
    CHECK(check("data/walk.pvpa", "F G (call --> Na ret)", {"--set", p}).at(verdict) == "yes");
  }
  // The second position is a call with probability 2/3, and then returns with probability 1/2.
  CHECK(check("data/walk.pvpa", "N (call And Na ret)", {"--exact"})["probability"]["exact"] == "1/3");
}

TEST_CASE("the coordination game gives the published probabilities") {
  const std::string game = "data/coordination.pomc";
  CHECK(std::abs(probability(ask({game})) - 0.610) < 1e-3);
  CHECK(std::abs(probability(check(game, "G (call And alice And [| care == 4] --> ~ XNu obs)")) - 0.895) < 1e-3);
  CHECK(std::abs(probability(check(game, "~ obs U (call And bob And XNu obs)")) - 0.096) < 1e-3);
  CHECK(std::abs(probability(check(game, "~ alice U (call And alice And ~ XNu obs)")) - 0.506) < 1e-3);
  CHECK(check_automaton(game, "data/finitely-many-failures.hoa").at("almost_surely") == "yes");
}

TEST_CASE("an operator precedence automaton unwinds its calls") {
  // An attempt is rejected with probability r = 1/4 + r/4.
  CHECK(check("data/retry.popa", "N XNu obs", {"--exact"})["probability"]["exact"] == "1/3");
  const json answer = ask({"termination", "data/retry.popa", "--exact"});
  CHECK(answer.at("ast") == "yes");
  CHECK(answer["expected_time"]["exact"] == "47/6");
}

TEST_CASE("one-counter models are decided however small their drift") {
  for (const std::string bias : {"", "+1e-3", "-1e-3", "+1e-3000", "-1e-3000"}) {
    CAPTURE(bias);
    const json answer = check_automaton(one_counter(10, bias), "data/repeatedly-bounded.vpa", {"--qualitative"});
    CHECK(answer.at("almost_surely") == (bias.starts_with('+') ? "no" : "yes"));
  }
}

TEST_CASE("a failing path leads to the line of the failure") {
  const std::string program = scratch_file("failure.pomc", R"(bool bad;
    main() { bool x; f(); }
    f() { bool x;
      x = true {1 : 3} false;
      if (x) {
        bad = true {1 : 2} false;
        bad = false;
      }
    })");
  for (const char* method : {"backward", "automaton"}) {
    const json answer = check(program, "G ~ bad", {"--method", method, "--exact"});
    CHECK(answer["probability"]["exact"] == "5/6");
    CHECK(std::ranges::any_of(answer.at("failing_path"), [](const json& step) { return step.value("line", 0) == 6; }));
  }
}

TEST_CASE("a property or a model that does not fit is refused") {
  const std::string flat = scratch_file("flat.ptsv", R"(%BEGIN pBPA config gamma0 = X %END pBPA config
    %BEGIN pBPA rules X -> . %END pBPA rules)");
  const auto model = [](const std::string& text) {
    return std::vector{std::string("termination"), scratch_file("bad", text)};
  };
  const auto refuses = [](const std::vector<std::string>& arguments, const std::string& cause) {
    const testing::Finished outcome = run_surely(arguments);
    INFO(outcome.err);
    CHECK(outcome.status == 2);
    CHECK(outcome.err.find(cause) != std::string::npos);
  };
  refuses({"check", flat, "--formula", "F Na X"}, "1:3: error: the operator 'Na'");
  refuses({"check", flat, "--automaton", "data/repeatedly-bounded.vpa"}, "a pBPA model does not show");
  refuses({"check", "data/walk.pvpa", "--automaton", flat}, "expected an automaton");
  refuses({"check", "data/walk.pvpa", "--formula", "F tua"}, "did you mean 'tau'?");
  refuses({"data/finitely-many-failures.hoa"}, "a property, not a model");
  refuses(model("pvpa 1; state a int initial; call a -> a;"), "its rules start with 'internal'");
  refuses(model("pvpa 1; state a int initial; internal a -> a | a;"), "sum to 2, above 1");
  refuses(model("pvpa 1; state a int initial; internal a -> a; internal a -> a;"), "has this rule on line 1 already");
  refuses(model("popa 1; state a cal initial;"), "did you mean 'call'?");
  refuses(model("popa 1; state a obs initial; state b stm; pop a -> b;"), "a pop cannot lead from 'a' to 'b'");
  refuses(model("popa 1; kinds a, b; precedence a, b < a;"), "no precedence is given from 'a' to 'b'");
}

TEST_CASE("random formulas on random programs") {
  Random random(1);
  for (int round = 0; round < 8; ++round) {
    check_random_formulas(random_labelled_program(random), random,
                          {Logic::ltl, Logic::potl, Logic::caret, Logic::mixed});
  }
}

TEST_CASE("random formulas on random automata") {
  Random random(2);
  for (int round = 0; round < 3; ++round) {
    check_random_formulas(random_pvpa(random), random, {Logic::ltl, Logic::mixed});
    check_random_formulas(random_popa(random, false), random, {Logic::ltl, Logic::mixed});
    check_random_formulas(random_popa(random, true), random, {Logic::ltl});
  }
}

TEST_CASE("visibly pushdown automata agree with the formulas for their languages") {
  Random random(3);
  for (int round = 0; round < 6; ++round) {
    const std::string text = (round % 2 ? random_pvpa(random) : random_labelled_program(random)).text;
    const std::string path = scratch_file("random-model", text);
    INFO(text);
    const json answer = check(path, round % 2 ? "F G (call --> Na T)" : "F G (call Or qry --> PNu T Or XNu T)");
    check_same(answer, check_automaton(path, "data/repeatedly-bounded.vpa"));
    check_same(answer, check_automaton(path, "data/repeatedly-bounded-buchi.vpa"));
  }
}
