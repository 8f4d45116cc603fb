#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "models/languages/registry.hpp"
#include "solvers/termination/termination.hpp"
#include "tests/kit/ptsv.hpp"
#include "tests/kit/run.hpp"

using namespace surely;
using namespace surely::testing;

namespace {

SharedSource ptsv_source(const std::string& text) { return std::make_shared<Source>("model.ptsv", text); }

TerminationAnswer solve(const std::string& text, bool exact = true, const Settings& settings = {}) {
  Equations equations = ptsv_language.load(ptsv_source(text), settings)->termination();
  TerminationQuestion question;
  question.exact = exact;
  return analyse_termination(equations, question);
}

std::string text_of(const Measured& measured) {
  const auto* exact = std::get_if<Exact>(&measured.number);
  return exact && exact->rational                            ? exact->rational->str()
         : std::holds_alternative<Infinite>(measured.number) ? "infinite"
                                                             : "other";
}

// The termination probability and the terminating time.
std::string values(const std::string& text, const Settings& settings = {}) {
  const TerminationAnswer answer = solve(text, true, settings);
  return text_of(answer.probability) + " " + text_of(answer.terminating_time);
}

void check_error(const std::string& text, const std::string& expected) {
  std::string found = "no error";
  try {
    solve(text);
  } catch (const InputError& error) {
    const auto& place = error.diagnostic.place;
    found = (place ? std::to_string(place->line) + ":" + std::to_string(place->column) + ": " : "") + error.what();
  }
  CHECK_MESSAGE(found.find(expected) != std::string::npos, found);
}

double approximately(const Number& number) {
  return enclosure_of(number) ? std::stod(decimals(number, 12).lower) : INFINITY;
}

// The mean of samples lies within five standard errors of the value. `rare` allows for what no sample showed.
void check_mean(const std::vector<double>& samples, double value, double rare) {
  const auto count = static_cast<double>(samples.size());
  double sum = 0, squares = 0;
  for (const double sample : samples) sum += sample, squares += sample * sample;
  const double mean = sum / count;
  CHECK(std::abs(mean - value) <= 5 * std::sqrt(std::max(0.0, squares / count - mean * mean) / count) + rare / count);
}

// Tells whether the model was one whose terminating runs are short enough to compare.
bool check_against_simulator(const std::string& text, Random& random) {
  const TerminationAnswer answer = solve(text, false);
  const double time = approximately(answer.terminating_time.number);
  if (time > 25) return false;
  const auto model = ptsv_language.load(ptsv_source(text), {});
  const Simulator simulator = model->simulator({});
  std::vector<double> ends, times;
  for (int i = 0; i < 1000; ++i) {
    const Run run = simulator(random, 1000);
    ends.push_back(run.end == Run::End::terminated);
    times.push_back(ends.back() * run.time);
  }
  check_mean(ends, approximately(answer.probability.number), 10);
  check_mean(times, time, 500);
  return true;
}

}  // namespace

TEST_CASE("ptsv: numbers, bindings and comments") {
  CHECK(values(pbpa("X (1-1/4) -> .")) == "3/4 3/4");
  CHECK(values("let a = .5 (* half *) let b := -a (0 - 1e-1); " + pbpa("X (2 b) -> ; /* */ X (0) -> X X")) ==
        "1/10 1/10");
  CHECK(values("let a = 1/2 let b = a a. " + pbpa("X (b) := ."), {{{"a", Rational(1, 3)}}}) == "1/9 1/9");
  CHECK(values(pbpa("X (1/4) -> . X (1/4) -> . X (1/2) -> X.")) == "1 2");
  check_error("let rate = 1 " + pbpa("X (rat) -> ."), "5:4: no let binds 'rat'; did you mean 'rate'?");
  check_error(pbpa("X (1/(1 - 1)) -> ."), "5:5: this divides by zero");
  check_error(pbpa("X (2/3) -> .\nX (1/2) -> X."), "6:4: the weights of 'X' sum to 7/6");
  check_error(pbpa("X (-1/2) -> ."), "below 0");
  check_error(pbpa("X (" + std::string(5000, '(') + ") -> ."), "nested deeper");
  CHECK_THROWS_AS(solve(pbpa("X -> ."), true, {{{"p", 1}}}), InputError);

  const SharedSource source = ptsv_source(pbpa("X (2/3) -> ."));
  ptsv_language.load(source, {});
  REQUIRE(source->warnings().size() == 1);
  CHECK(source->warnings()[0].message.find("2/3") != std::string::npos);
}

TEST_CASE("ptsv: every spelling of a pushdown rule") {
  for (const char* rules : {"q X (1/3) -> q X X. q X (2/3) -> q.", "(q, X, 1/3, (q, push X)) (q, X, (2/3), (q, POP)).",
                            "(q, X, 1/3, push X). (q, X, 2/3, pop)", "q X (1/3) -o q X X; (q, X, 2/3, (q, pop))"}) {
    CHECK(values(ppda(rules)) == "1 3");
  }
  CHECK(values(ppda("(q, X, r) (r, X, push Y) (r, Y, (s, pop)) (s, X, pop)")) == "1 4");
}

TEST_CASE("ptsv: tree-stack rules, scores and the restriction") {
  const std::string rest = " (a, m, X, (a, n, up Y)) (a, m, Y, (a, m, down)) (a, n, X, \\top)";
  for (const char* branching :
       {"[1/4 : a, (1/2) (3/2) : b]", "[(1/4 : a), (3/4, b)]", "<a : 1/4 b : 3/4>", "<a : 1/4, b : 3/4>"}) {
    CHECK(values(rptsa(std::string("(q, m, X, ") + branching + ")" + rest)) == "1/4 3/4");
  }
  CHECK(values(rptsa("(q, m, X, a) (* 2 * 3 *) (* 5 *)" + rest + " (*).")) == "1 7");
  CHECK(values(rptsa("(q, m, X, a) (* goes on, for free *)" + rest)) == "1 3");
  CHECK(values(rptsa("(q, m, X, (q, n, up Y)) (*) (q, m, Y, (r, m, up X)) (r, m, X, (r, m, down)) (* 9 *)")) == "1 1");
  CHECK(values(rptsa("(q, m, X, [1/2 : q, 1/4 : a, 1/4 : b]) (b, m, X, c) (c, m, X, b)" + rest)) == "1/2 3/2");
  CHECK(solve(rptsa("(q, m, X, [1/2 : a, 1/2 : b]) (b, m, X, b)" + rest)).ast == Verdict::no);

  const std::string twice = "(q, m, X, (q, n, up Y))\n(q, n, X, (q, o, up Y)) (q, o, X, Top) (q, m, Y, (q, m, down))";
  CHECK(values(rptsa(twice)) == "1 5");
  check_error(rptsa(twice, "1"), "6:1: this rule can be entry number 2 into one node of 'Y'");
  CHECK_THROWS_AS(solve(rptsa("(q, m, X, [1/2 : a, 1/2 : b]) (a, m, X, (a, m, up Y)) (b, m, X, (b, m, up Y))"
                              "(a, m, Y, (q, m, down)) (b, m, Y, (q, m, down))")),
                  LimitReached);
  check_error(rptsa("(q, m, X, 1/2, a) (q, m, X, 1/2, a)"), "already has a rule");
  check_error(rptsa("q m X -> \"a\", q."), "string dialect");
}

TEST_CASE("ptsv: schemes are typed and affine") {
  const std::string types = "S : o  I : o -> o  G : o -> o -> o  H : (o -> o) -> o -> o  P : o & o -o o";
  const std::string rules = "I x := x. G x y := x [1/2] y. H f := f. P z := \\pi(2) z.\n";
  CHECK(values(pahors(types, rules + "S := H I (P <\\Omega, G \\top \\Omega>)")) == "1/2 7/2");
  CHECK(values(pahors("S : o  F : o -> o -> o",
                      "S := F \\top \\Omega. F x y (2/3) := F (F x x) (F y y). F x y (1/3) := x.")) == "1/2 2");
  CHECK(values(pahors("S : o  A : o -> o  B : o -> o", "S := (A [1/3] B) \\top. A x := x. B x := \\Omega.")) ==
        "1/3 1");
  const auto with = [&](const std::string& type, const std::string& rule) {
    return pahors(types + " F : " + type, rules + rule + " S := \\top.");
  };
  check_error(with("(o -> o) -> o", "F f := f (f \\top)."), "'f' is used twice, at 6:8 and at 6:11");
  check_error(with("(o -> o) -> o", "F f := G (f \\top) (f \\top)."), "'f' is used twice");
  check_error(with("o -> o", "F x := H (G x) x."), "'x' is used twice");
  check_error(with("o -> o", "F x := H x x."), "6:10: this argument has type o, but o -> o is expected");
  check_error(with("o -> o", "F x := I x x."), "one argument too many");
  check_error(with("o -> o", "F x y := x."), "one parameter too many");
  check_error(with("o -> o", "F x := I."), "this body has type o -> o");
  check_error(with("o & o -> o", "F x := \\pi(3) x."), "numbered from 1 to 2");
  check_error(with("o -> o", "F x := I [1/2] x."), "this branch has type o");
  check_error(with("o -> o", "F x := top."), "did you mean '\\top'?");
  check_error(pahors("F : o -> o", "F x := x."), "must have type o");
  check_error(pahors("S : o", ""), "has no rule");
}

TEST_CASE("ptsv: known values") {
  CHECK(values(read_file(project_path("data/wrappers.ptsv"))) == "1 176/21");
  CHECK(values(read_file(project_path("data/walk.ptsv"))) == "1 infinite");
  // Each entry passes with probability 19/20, so this is the sum of 1/4 (3/4 19/20)^n.
  CHECK(text_of(solve(read_file(project_path("data/journal.ptsv"))).probability) == "20/23");
}

TEST_CASE("ptsv: long input needs no deep stack") {
  std::string sum = "0", choices = "\\top";
  for (int i = 0; i < 20000; ++i) sum += " + 1/20000", choices += " [1] \\Omega";
  CHECK(values(pbpa("X (" + sum + ") -> .")) == "1 1");
  CHECK(values(pahors("S : o", "S := " + choices)) == "1 2");
}

TEST_CASE("ptsv: the equations of random models agree with their runs") {
  Random random(1);
  for (const auto generate : {random_ppda, random_rptsa, random_pahors}) {
    int compared = 0;
    for (int i = 0; i < 25; ++i) {
      const std::string text = generate(random);
      CAPTURE(text);
      compared += check_against_simulator(text, random);
    }
    CHECK(compared >= 15);
  }
}

TEST_CASE("ptsv: a model and its tree-stack automaton give the same answers") {
  Random random(2);
  int simulated = 0;
  for (int i = 0; i < 40; ++i) {
    const std::string text = i % 2 ? random_ppda(random) : random_pahors(random);
    CAPTURE(text);
    const std::string automaton = *ptsv_language.load(ptsv_source(text), {})->tree_stack();
    const TerminationAnswer direct = solve(text, false), converted = solve(automaton, false);
    CHECK(direct.ast == converted.ast);
    CHECK(direct.past == converted.past);
    for (const auto quantity : {&TerminationAnswer::probability, &TerminationAnswer::terminating_time}) {
      const Enclosure *a = enclosure_of((direct.*quantity).number), *b = enclosure_of((converted.*quantity).number);
      CHECK((a && b ? a->lower <= b->upper && b->lower <= a->upper
                    : text_of(direct.*quantity) == "infinite" && text_of(converted.*quantity) == "infinite"));
    }
    if (i < 10) simulated += check_against_simulator(automaton, random);
  }
  CHECK(simulated >= 5);
}

TEST_CASE("ptsv: temporal probabilities of random models agree with their runs") {
  Random random(3);
  const SharedSource formula = ptsv_source("");
  for (const auto generate : {random_ppda, random_rptsa, random_pahors}) {
    for (int i = 0; i < 8; ++i) {
      const std::string text = generate(random);
      CAPTURE(text);
      const auto model = ptsv_language.load(ptsv_source(text), {});
      const Simulator simulator = model->simulator({{"X", formula}, {"Y", formula}, {"stuck", formula}});
      std::vector<double> samples;
      for (int sample = 0; sample < 1000; ++sample) {
        const std::vector<Letter> trace = simulator(random, 300).trace;
        const auto matches = [](const Letter& now, const Letter& next) {
          return now.atoms == 2 && (next.atoms & 5) != 0;
        };
        samples.push_back(std::ranges::adjacent_find(trace, matches) != trace.end());
      }
      const auto answer =
          ask({"check", scratch_file("random.ptsv", text), "--formula", R"(F ("Y" And N ("X" Or stuck)))"});
      check_mean(samples, midpoint(answer["probability"]), 10);
    }
  }
}

TEST_CASE("ptsv: properties of runs that never end") {
  const auto probability = [](const std::string& text, const std::string& formula) {
    return ask({"check", scratch_file("endless.ptsv", text), "--formula", formula, "--exact"})["probability"]["exact"];
  };
  const std::string scheme =
      pahors("S : o  A : o -> o  B : o -> o", "S := A \\top. A x (2/3) := A (B (A x)). A x (1/3) := x. B x := x.");
  CHECK(probability(scheme, "G (F \"B\")") == "1/2");
  CHECK(probability(scheme, "F done") == "1/2");
  const std::string traps = rptsa(
      "(q, m, X, (q, m, up Y)) (q, m, Y, [1/3 : a, 1/2 : c]) (a, m, Y, b) (b, m, Y, [1/2 : a, 1/2 : b]) (c, m, Y, c)");
  CHECK(probability(traps, "G (F a)") == "1/3");
  CHECK(probability(traps, "F (G c)") == "1/2");
  CHECK(probability(traps, "N (N (G stuck))") == "1/6");
}

TEST_CASE("convert: the equations are written exactly") {
  const std::string walk = scratch_file("walk.ptsv", pbpa("X (2/3) -> X X. X (1/3) -> ."));
  CHECK(run_surely({"convert", walk}).out.find("x1 = 2/3*x2 [1] + 1/3*x3 [1]") != std::string::npos);
  std::string script = run_surely({"convert", walk, "--to", "smt2"}).out;
  script.erase(script.find("(check-sat)"));
  const auto decide = [&](const std::string& relation) {
    return ask({"decide", scratch_file("walk.smt2",
                                       script + "(assert (" + relation + " probability 0.5)) (check-sat)")})["result"];
  };
  CHECK(decide("<=") == "sat");
  CHECK(decide("<") == "unsat");

  const std::string automaton = scratch_path("automaton.ptsv");
  ask({"convert", "data/wrappers.ptsv", "--to", "tree-stack", "--output", automaton});
  CHECK(values(read_file(automaton)) == "1 176/21");
  CHECK(run_surely({"convert", automaton, "--to", "tree-stack"}).status == 2);
}
