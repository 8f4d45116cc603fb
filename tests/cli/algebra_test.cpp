#include <doctest/doctest.h>

#include "tests/kit/run.hpp"
#include "tests/kit/sentences.hpp"

using namespace surely;
using namespace surely::testing;

namespace {

const std::string reals = "(declare-const x Real) (declare-fun y () Real)\n";

nlohmann::json decided(const std::string& script, const char* option = "--stats", int status = 0) {
  return ask({"decide", scratch_file("question.smt2", script), option}, status);
}

void check_refusal(const Finished& outcome, const std::string& message) {
  INFO(outcome.err);
  CHECK(outcome.status == 2);
  CHECK(outcome.err.find(message) != std::string::npos);
}

}  // namespace

TEST_CASE("roots prints exact values where they exist") {
  const auto roots =
      ask({"roots", "(e^(x/3) - 2)^2 * (x**2 - 2) * (x - e) * (exp(x) - 3*x)/2 = 0", "--from", "1"}).at("roots");
  REQUIRE(roots.size() == 4);
  CHECK(roots[0]["root"]["exact"] == "sqrt(2)");
  CHECK(midpoint(roots[1]["root"]) == doctest::Approx(1.512134551657842));
  CHECK(!roots[1]["root"].contains("exact"));
  CHECK(roots[2]["root"]["exact"] == "3*log(2)");
  CHECK(roots[2]["multiplicity"] == 2);
  CHECK(roots[3]["root"]["exact"] == "exp(1)");
  CHECK(ask({"roots", "-x^2 + 2^-2"})["roots"][1]["root"]["exact"] == "1/2");
  CHECK(ask({"roots", "3"}).at("roots") == nlohmann::json::array());
}

TEST_CASE("roots names what it cannot read") {
  for (const auto& [expression, message] :
       std::vector<std::pair<std::string, std::string>>{{"exp(x^2)", "1:1: error: an exponent must be a + b*x"},
                                                        {"2^x", "1:2: error: only a power of e"},
                                                        {"1/x", "a divisor must be"},
                                                        {"x/(e - e)", "divides by zero"},
                                                        {"exq(x)", "did you mean 'exp'"},
                                                        {"2 x", "expected an operator"},
                                                        {"x - x", "zero for every x"},
                                                        {"x^100000", "limit"},
                                                        {"9^9^9^9", "limit"},
                                                        {std::string(5000, '('), "nested deeper"}}) {
    check_refusal(run_surely({"roots", expression}), message);
  }
  check_refusal(run_surely({"roots", "x", "--from", "1", "--to", "0"}), "is above");
}

TEST_CASE("decide reads the forms that people write") {
  for (const char* valid :
       {"(let ((x y) (y x)) (let ((d (- x y))) (= (+ d y) x)))",
        "(= (ite (< x 0) (- x) x) (abs x) (max x (- x)) (- (min x (* -1 x))))",
        "(= (/ x 2 0.25) (* 2 x) (- (* 4 x) x x))", "(=> (< 0 x y) (> y 1) (distinct (^ y 2) y x))",
        "(forall ((p Bool) (|q r| Bool)) (= (xor p |q r|) (not (= p |q r|)) (ite p (not |q r|) |q r|)))",
        "(= (exists ((y Real)) (= (square y) x)) (! (>= x 0) :named sign))",
        "(=> (is-square x) (is-square (* x (square y))))",
        "(and (< 2.718281828 (exp 1) 2.718281829) (= (* (exp (- 1)) (square (exp 0.5))) 1))",
        "(>= (+ (square x) (exp 1)) (* 2 (exp (/ 1 2)) x))"}) {
    INFO(valid);
    const std::string head = reals +
                             "(set-info :source |a ) b|) (set-info :notes \"say \"\"(\"\"\") ; a comment )\n"
                             "(define-fun square ((x Real)) Real (* x x))\n"
                             "(define-fun is-square ((v Real)) Bool (exists ((y Real)) (= v (square y))))\n";
    CHECK(decided(head + "(assert (not " + valid + "))")["result"] == "unsat");
    CHECK(decided(head + "(assert " + valid + ") (check-sat) (exit) )")["result"] == "sat");
  }
}

TEST_CASE("decide names what it does not read") {
  for (const auto& [script, message] : std::vector<std::pair<std::string, std::string>>{
           {"(declare-const n Int)", "2:18: error: the sort 'Int' is not supported"},
           {"(declare-fun f (Real) Real)", "uninterpreted functions"},
           {"(assert (> (sin x) 0))", "'sin' is not supported"},
           {"(assert (> (exp x) 0))", "only of a rational constant"},
           {"(assert (> (/ 1 x) 0))", "division by anything but"},
           {"(assert (> (/ x 0) 0))", "divides by zero"},
           {"(push 1)", "'push' is not supported"},
           {"(asert true)", "did you mean 'assert'"},
           {"(assert (+ x y))", "expected a Bool"},
           {"(assert (not true false))", "takes 1 argument"},
           {"(assert (> width 0))", "'width' is not declared"},
           {"(assert (> x 0)", "never closed"},
           {"(check-sat) (assert false)", "one question"},
           {"(define-fun f ((a Real)) Bool (f a)) (assert (f x))", "recursive"},
           {"", "nothing to decide"},
           {std::string(100'000, '('), "nested deeper"}}) {
    check_refusal(run_surely({"decide", "-"}, reals + script), message);
  }
}

TEST_CASE("a formula that expands beyond the limits is undecided") {
  std::string script = reals + "(define-fun a0 () Bool (> x y))";
  for (int i = 0; i < 40; ++i) {
    script += fmt::format("(define-fun a{0} () Bool (or (and a{1} (> x {0})) (and a{1} (> y {0}))))", i + 1, i);
  }
  CHECK(decided(script + "(assert a40)", "--stats", 3)["result"] == "undecided");
}

TEST_CASE("decide gives models and equivalent formulas") {
  CHECK(ask({"decide", "data/tangent.smt2", "--model"})["model"]["y"]["exact"] == "sqrt(2)/2");
  CHECK(ask({"decide", "data/extinction.smt2", "--eliminate"})["condition"] == "p >= 0 and p <= 4/7");
  CHECK(ask({"decide", "data/nullified.smt2"})["result"] == "sat");
  CHECK(decided(reals + "(declare-const b Bool) (assert (xor b (>= (* x x) 0))) (get-model)")["model"]["b"] == false);

  const std::string head = reals + "(declare-const |a flag| Bool)";
  const std::string term = "(exists ((z Real)) (and (= (* z z) (ite |a flag| x y)) (> z (exp 0.5))))";
  const std::string plain = decided(head + "(assert " + term + ")", "--eliminate")["formula"];
  CHECK(plain.find("exists") == std::string::npos);
  CHECK(decided(head + "(assert (distinct " + term + " " + plain + "))")["result"] == "unsat");
}

TEST_CASE("decide agrees with QEPCAD B on seeded random sentences") {
  int compared = 0;
  for (unsigned seed = 1000; seed < 1030; ++seed) {
    const int variables = 2 + static_cast<int>(seed % 3);
    const Sentence sentence = SentenceMaker(seed, {variables, variables == 2 ? 3 : 2, 3, 3}).sentence();
    const auto expected = qepcad_verdict(run({"qepcad", "-noecho", "-t", "5"}, sentence.qepcad).out);
    if (!expected) continue;
    INFO(sentence.smtlib);
    CHECK(decided(sentence.smtlib)["result"] == (*expected ? "sat" : "unsat"));
    ++compared;
  }
  CHECK(compared >= 25);
}

TEST_CASE("a multiple root of a function too large to factor is a limit, not a hang") {
  CHECK(surely::testing::ask({"roots", "(exp(x) - 2)^2 * (exp(1.000001*x) - 3)"}, 3).contains("stopped"));
}
