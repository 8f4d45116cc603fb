// Input is read as it was written, and whatever is likely to be misread draws a warning at its place.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <functional>

#include "tests/kit/run.hpp"

namespace surely::testing {
namespace {

using Call = std::vector<std::string>;

// The exact probability, or else the status; and then the place and the text of each warning or error.
std::string reading(const std::string& command, const std::string& model, const Call& options = {}) {
  Call call{command, scratch_file("model", model), "--json", "--exact"};
  call.insert(call.end(), options.begin(), options.end());
  const Finished outcome = run_surely(call);
  const auto answer = nlohmann::json::parse(outcome.out);
  std::string result = outcome.status != 0
                           ? fmt::format("status {}", outcome.status)
                           : answer.at(command == "posterior" ? "mean" : "probability").at("exact").get<std::string>();
  for (std::size_t at = 0, end = 0; (end = outcome.err.find('\n', at)) != std::string::npos; at = end + 1) {
    const std::string line = outcome.err.substr(at, end - at);
    if (line.find(": warning: ") != std::string::npos || line.find(": error: ") != std::string::npos)
      result += "; " + line.substr(line.find(':') + 1);
  }
  return result;
}

std::string checked(const std::string& model, const std::string& formula) {
  return reading("check", model, {"--formula", formula});
}

std::string watched(const std::string& model, const std::string& automaton) {
  return reading("check", model, {"--automaton", scratch_file("property", automaton)});
}

std::string eventually_hoa(const std::string& proposition) {
  return "HOA: v1 Start: 0 AP: 1 \"" + proposition +
         "\" Acceptance: 1 Inf(0) --BODY-- State: 0 [!0] 0 [0] 1 State: 1 {0} [t] 1 --END--";
}

std::string automaton_of(const std::string& kind, const std::string& config, const std::string& rules) {
  return fmt::format("%BEGIN {0} config {1} %END {0} config %BEGIN {0} rules\n{2} %END {0} rules", kind, config, rules);
}

std::string grammar_of(const std::string& rules) { return automaton_of("pBPA", "gamma0 = S", rules); }

#define CHECK_STARTS(text, start) CHECK((text).substr(0, std::string(start).size()) == start)

const std::string two_coins = "bool a, b; main() { a = true {1 : 2} false; b = true {1 : 3} false; }";

TEST_CASE("SMT-LIB symbols, strings and comments stay as they were written") {
  const auto decided = [](const std::string& script) {
    const Finished outcome = run_surely({"decide", "-", "--json"}, script);
    return nlohmann::json::parse(outcome.out).value("result", "error");
  };
  CHECK(decided("(declare-const |x'| Real) (assert (exists ((|x′| Real)) (> |x′| |x'|)))") == "sat");
  CHECK(decided("(declare-const a-b Real) (assert (exists ((a–b Real)) (> |a–b| a-b)))") == "sat");
  CHECK(decided("(declare-const x Real) ; no\u2028(assert (< x 0))\n(assert (> x 1))") == "sat");
  CHECK(decided("(set-info :source \"12” or \\\") (set-info :a \"b\") (assert true)") == "sat");
  CHECK(decided("(deﬁne–fun f () Real −1) (assert (≥ f 0))") == "unsat");
  CHECK(decided("(define-fun |let| ((a Real)) Real (* 2 a)) (assert (let ((y 3)) (= (|let| y) 6)))") == "sat");
  CHECK(decided("(assert (|forall| ((x Real)) true))") == "error");
  CHECK(decided("(|assert| false)") == "error");
  const std::string hiding = "(define-fun exp ((a Real)) Real a) (assert (= (exp 1) 1))";
  CHECK(decided(hiding) == "sat");
  CHECK(run_surely({"decide", "-"}, hiding).err.find("1:13: warning: this definition hides") != std::string::npos);
}

TEST_CASE("a comment of a model hides all that it holds") {
  CHECK(reading("posterior", "bool a; main() { /* 2 ×/ a = 1; /* */ }", {"--of", "a"}) == "0");
  CHECK_STARTS(reading("posterior", "bool a; main() { // no\u2028a = 1;\n}", {"--of", "a"}),
               "0; 1:18: warning: this comment goes on");
  CHECK(watched(two_coins,
                "HOA: v1 Start: 0 AP: 2 \"a\" \"b\" Acceptance: 1 Inf(0) --BODY-- State: 0 [t] 0 [0] 1 "
                "/* no /*/ [1] 1 /* p /* q */* r /* s */* t */ */ */ State: 1 {0} [t] 1 --END--") == "1/2");
}

TEST_CASE("nothing after an atom is dropped") {
  CHECK_STARTS(watched(two_coins, eventually_hoa("[| a] && [| b]")), "status 2; 1:31: error: expected the end");
  CHECK_STARTS(checked(two_coins, "F \"[| a] b\""), "status 2; 1:10: error: expected the end");
  CHECK_STARTS(checked(two_coins, "F \"a = 1 b\""), "status 2; 1:10: error: expected the end");
  CHECK(watched(two_coins, eventually_hoa("[| a && b]")) == "1/6");
  CHECK(watched(two_coins, eventually_hoa("a ≠ b && b = 1")) == "1/6");
  CHECK(checked(two_coins, "F [| a /* ] */ && b]") == "1/6");
}

TEST_CASE("released certificates about typographic text still verify") {
  scratch_file("toss–1.inc", "toss() { flip = true {1 : 3} false; observe 1 ≤ 1; } // 1 − 2/3\n");
  const std::string model = scratch_file("typeset.pomc",
                                         "// Bob’s coin — it shows “heads” with probability ≤ 1/2\nbool ﬂip;\nmain() { "
                                         "toss(); } /* 2 × toss → done */\ninclude = “toss–1.inc”;\n");
  for (const char* certificate :
       {"surely-certificate 1\nmodel 48b61a00b189b38f\nquestion check\ndigits 12\nautomaton \"HOA: v1 name: %22a "
        "%22flip%22%22 Start: 0 AP: 1 %22flip%22 Acceptance: 1 Inf(0) /* >= once */%0a--BODY-- State: 0 [!0] 0 [0] 0 "
        "{0} --END--%0a\"\nproof\nclaim probability 0.333333333333 0.333333333334\nclaim almost_surely no\nclaim "
        "almost_never no\nprecision 128\nproduct\nsolution 1 1 1 0\nsolution 2 1 1 0\nsolution 3 1 1/3 0\nsolution 4 1 "
        "1/3 0\nsolution 5 1 1/3 0\nsolution 11 1 1/3 0\nqed\nend\n",
        "surely-certificate 1\nmodel 48b61a00b189b38f\nquestion check\ndigits 12\nformula \"F "
        "(%e2%80%9c%ef%ac%82ip%e2%80%9d And ret And [| flip %e2%89%a5 1] And %cb%9c %cb%9c %22ret%22) %e2%86%92 G "
        "%22%ef%ac%82ip%22\"\nproof\nclaim probability 0.666666666666 0.666666666667\nclaim almost_surely no\nclaim "
        "almost_never no\nprecision 128\nremainder 5 8\nremainder 7 10\nsolution 8 1 2/3 0\nsolution 9 1 2/3 "
        "0\nsolution 10 1 2/3 0\nsolution 12 1 2/3 0\nsolution 13 1 2/3 0\nqed\nend\n"}) {
    CHECK(run({built_path("surely-verify"), model, "-"}, certificate).status == 0);
  }
}

TEST_CASE("a quoted name is the model's, and a bare one that clashes draws a warning") {
  const std::string named_t = "bool T, ret; main() { T = false; }";
  CHECK(checked(named_t, "F \"T\" Or F “ret”") == "0");
  CHECK(watched(named_t, eventually_hoa("T")) == "0");
  CHECK(watched(two_coins, eventually_hoa("T")) == "1");
  CHECK(watched(named_t,
                "vpa 1; acceptance buchi; state s initial accepting; call s -> s; internal s -> s;"
                "return s -> s if ~\"ret\";") == "1");
  CHECK_STARTS(checked(named_t, "F T"), "1; 1:3: warning: 'T' is the constant true here");
  CHECK_STARTS(checked(named_t, "F ret And G ~\"ret\""), "1; 1:3: warning: 'ret' is");

  const std::string grammar = grammar_of("S (1/4) -> G. S (1/2) -> true. S (1/4) -> . G -> . true -> .");
  CHECK(checked(grammar, "F \"G\"") == "1/4");
  CHECK_STARTS(checked(grammar, "G ~stuck"), "1; 1:1: warning: 'G' is an operator here");
  CHECK_STARTS(checked(grammar, "F true"), "1/2; 1:3: warning: 'true' is the model's name");

  const std::string own_end = grammar_of("S (1/3) -> done. S (2/3) -> . done -> .");
  const std::string own_label =
      "pvpa 1; state s int initial; state t int label done; internal s -> (1/3) t | (2/3) done;"
      "internal t -> done;";
  for (const std::string& model : {own_end, own_label}) {
    CHECK(checked(model, "F \"done\"") == "1/3");
    CHECK(watched(model, eventually_hoa("done")) == "1/3");
    CHECK_STARTS(checked(model, "F done"), "1; 1:3: warning: 'done' is");
  }
}

TEST_CASE("a value that wraps keeps POPACheck's value, and draws a warning") {
  const auto mean = [](const std::string& body) {
    return reading("posterior", "u3 x; u4 n; s4 m; u64 big; main() {\n" + body + " } f(u2 y) { x = y; }",
                   {"--of", "x"});
  };
  CHECK(mean("x = 9;") == "1; 2:5: warning: 9 does not fit in u3, and wraps around");
  CHECK_STARTS(mean("x = 3 + 1;"), "0; 2:7: warning: this result can overflow u2");
  CHECK_STARTS(mean("x = x - 1;"), "7; 2:7: warning: this result can overflow u3");
  CHECK_STARTS(mean("n = 6; f(n);"), "2; 2:10: warning: this value can lie outside u2");
  CHECK_STARTS(mean("x = uniform(7, 8);"), "7/2; 2:16: warning: 8 does not fit in u3");
  CHECK_STARTS(mean("x = 1 {1 : 2} -1;"), "4; 2:15: warning: -1 does not fit in u3");
  CHECK_STARTS(mean("n = 9; x = n < m;"), "1; 2:12: warning: this value can lie outside s4");
  CHECK_STARTS(mean("m = -8; x = m / -1s4 < 0s4;"), "1; 2:15: warning: this result can overflow s4");
  CHECK_STARTS(mean("big = 18446744073709551615; x = big * big;"), "1; 2:37: warning: this result can overflow u64");
  CHECK_STARTS(reading("posterior", two_coins, {"--of", "a + b"}), "1/2; 1:3: warning: this result can overflow u1");
  CHECK_STARTS(checked(two_coins, "F a + b = 0"), "1; 1:5: warning: this result can overflow u1");

  // The translation forgets n, and so computes 0 - 1 where every run computes 4 - 1 or 5 - 1.
  CHECK(mean("n = uniform(4, 5); x = 1 {1 : 2} 3; n = n - 1;") == "2");
  CHECK(mean("n = 7; x = n; if (x < 7) { x = 9; }") == "7");
  CHECK(run_surely({"simulate", "-"}, "u3 x; main() { x = x - 1; }").err.find("1:22: warning") != std::string::npos);
}

TEST_CASE("the warnings of wraps do not depend on the threads") {
  const std::string model =
      scratch_file("wide.pomc",
                   "u9 a, b; u2 c; main() { a = uniform(0, 299); b = uniform(0, 9); c = 0 {1 : 2} 1;\n"
                   "if (a == 277) { c = b; }\nb = a * b; c = c + (b > 3); }");
  const auto warnings = [&](const char* threads) {
    return run({built_path("surely"), "posterior", model, "--of", "c", "--threads", threads}).err;
  };
  const std::string alone = warnings("1");
  for (const char* place : {":2:21: warning", ":3:7: warning", ":3:18: warning"})
    CHECK(alone.find(place) != std::string::npos);
  CHECK(warnings("4") == alone);
}

TEST_CASE("a name without rules draws a warning if a run gets there") {
  const auto ends = [](const std::string& model) { return reading("termination", model); };
  const auto pushdown = [&](const std::string& rules) {
    return ends(automaton_of("pPDA", "q0 = q gamma0 = Z", rules));
  };
  const auto tree = [&](const std::string& rules) {
    return ends(automaton_of("rPTSA", "q0 = q m0 = m gamma0 = g", rules));
  };
  CHECK(ends(grammar_of("S (1/3) -> Leaf Laef. S (2/3) -> Leaf. Leaf -> .")) ==
        "2/3; 2:17: warning: the stack symbol 'Laef' has no rule, so a run that gets there never terminates; did you "
        "mean 'Leaf'?");
  CHECK_STARTS(pushdown("q Z (1/2) -> r Z. q Z (1/2) -> q."), "1/2; 2:14: warning: the state 'r' has no rule");
  CHECK_STARTS(tree("(q, m, g, 1/2, r) (q, m, g, 1/2, \\top)"), "1/2; 2:16: warning: the state 'r' has no rule");
  CHECK_STARTS(tree("(q, m, g, (q, n, up h)) (q, m, h, (q, m, down))"), "0; 2:15: warning: the memory 'n' has no rule");
  CHECK_STARTS(ends("popa 1; state s stm initial;"), "0; 1:15: warning: 's' has no push rule");
  CHECK_STARTS(ends("pvpa 1; stack Z; state r ret; state c call initial; call c -> r push Z;"),
               "0; 1:24: warning: 'r' has no return rule for Z");

  CHECK(pushdown("q Z -> halt.") == "1");
  CHECK(tree("(q, m, g, 1/2, (end, last, down)) (q, m, g, 1/2, Omega)") == "1/2");
  CHECK(ends("pvpa 1; state r ret initial;") == "1");
}

TEST_CASE("a comment that looks like a score draws a warning") {
  const auto ends = [](const std::string& model) { return reading("termination", model); };
  const auto tree = [&](const std::string& rules) {
    return ends(automaton_of("rPTSA", "q0 = q m0 = m gamma0 = g", rules));
  };
  CHECK_STARTS(ends(grammar_of("S -> (* 5 *).")), "1; 2:6: warning: this looks like a score");
  CHECK_STARTS(ends("let c = 2 " + grammar_of("S -> . (* 2 c *)")), "1; 2:8: warning: this looks like a score");
  CHECK_STARTS(tree("(q, m, g, \\top). (* 3 *)"), "1; 2:18: warning: this looks like a score");
  CHECK(tree("(q, m, g, \\top) (* 3 *).") == "1");
  CHECK(ends("(* 2024 *) " + grammar_of("S -> . (* leaf *) (* 1 of 2 *) /* 3 */")) == "1");
}

TEST_CASE("POPACheck's header and its paper's expressions are read") {
  CHECK_STARTS(reading("check", "probabilistic query: unfold&export; formula = F b; program: " + two_coins),
               "1/3; 1:22: warning");
  const std::string dice =
      "u4 a, b; u4[2] c; main() { a = uniform(0, 2); b = uniform(0, 2); c[1] = b; f(a, b); g(b); }"
      "f(u4 left, u4 right) { } g(u4 left) { }";
  CHECK(reading("posterior", dice, {"--of", "max(a, b) - min(a, b, 7)"}) == "8/9");
  CHECK(checked(dice, "G (call And f --> left ≤ right)") == "2/3");
  CHECK(checked(dice, "F (g And left = 2)") == "1/3");
  CHECK(checked(dice, "F (ret And main And c[1] == a)") == "1/3");
  CHECK(checked(dice, "F (ret & (a + 1) * 2 = 6u4 & max(a, b) != b)") == "2/9");
  CHECK(checked(dice, "F c[1]") == "2/3");
  CHECK_STARTS(checked(dice, "F left < rigth"),
               "status 2; 1:10: error: 'rigth' is not declared; did you mean 'right'?");
  CHECK(reading("posterior", "u4 min; main() { max(min); min = min + 1; } max(u4 &max) { max = 2; }",
                {"--of", "min"}) == "3");
}

TEST_CASE("PRISM's spellings have PRISM's meaning") {
  CHECK(checked(two_coins, "P=? [ G (ret => (a | b)) ]") == "2/3");
  CHECK(checked(two_coins, "(!b) W a") == "5/6");
  CHECK(checked(two_coins, "F<=2 (a Or b)") == "1/2");
  CHECK(checked(two_coins, "P=? [ F a=1 & \"b\" ]") == "1/6");
  CHECK(checked(two_coins, "P=? [ !a & !b U b & !a ]") == "1/6");
  CHECK(checked(two_coins, "P=? [ X X X (a <=> b) | false ]") == "1/2");
  CHECK(checked(two_coins, "◇ (a ∧ ¬ b ∧ ret)") == "1/3");
  CHECK_STARTS(checked(two_coins, "F a & b"), "0; 1:5: warning: outside P [ ]");
  CHECK_STARTS(checked(two_coins, "P=? [ F a & F b ]"), "1/6; 1:7: warning: within P [ ]");
  CHECK_STARTS(checked(two_coins, "P=? [ F a ] & b"), "status 2; 1:13: error");

  const std::string model = scratch_file("coins.pomc", two_coins);
  CHECK(ask({"check", model, "--formula", "P>=1/3 [ F b ]"}).at("threshold") == "yes");
  CHECK(ask({"check", model, "--formula", "P>0.5 [ F a ]"}).at("threshold") == "no");
}

TEST_CASE("a model may use the new words as names") {
  const std::string model = "bool X, W, R, P; main() { X = 1 {1 : 2} 0; W = 1 {1 : 3} 0; R = 1 {1 : 5} 0; P = 1; }";
  CHECK(checked(model, "F X And F W And F (R) And ~P U P") == "1/30");
  CHECK(checked(model, "F (X U W)") == "1/3");
  CHECK(checked(model, "P >= 1 Or F X = 1") == "1/2");
  CHECK_STARTS(checked(model, "F X W"), "1/3; 1:3: warning: 'X' is an operator here");
}

TEST_CASE("bounded operators agree with a count over all words") {
  // Positions 1 to 4 each show A, B or C at random. Position 0 shows A, and after them C holds for ever.
  std::string model = "pvpa 1; state S int initial label A; state end int label C;";
  for (int i = 4; i >= 0; --i) {
    const std::string next = i == 4 ? "end" : fmt::format("(1/3) A{0} | (1/3) B{0} | (1/3) C{0}", i + 1);
    if (i > 0) model += fmt::format("state A{0} int label A; state B{0} int label B; state C{0} int label C;", i);
    model += fmt::format("internal {} -> {};", i > 0 ? fmt::format("A{0}, B{0}, C{0}", i) : "S", next);
  }
  model += "internal end -> end;";

  const auto share = [](const std::function<bool(const std::string&)>& holds) {
    slong count = 0;
    for (int code = 0; code < 81; ++code) {
      std::string word = "A";
      for (int i = 0, rest = code; i < 4; ++i, rest /= 3) word += "ABC"[rest % 3];
      count += holds(word + "CCCCC");
    }
    return Rational(count, 81).str();
  };
  struct Bound {
    std::string text;
    std::size_t first, last;
  };
  for (const Bound& bound :
       {Bound{"<=2", 0, 2}, {"<2", 0, 1}, {"[2,3]", 2, 3}, {">1", 2, 9}, {">=3", 3, 9}, {"=3", 3, 3}, {"", 0, 9}}) {
    const auto until = [&](const std::string& word, const char* holding, const char* goal) {
      const std::size_t met = word.find_first_of(goal, bound.first);
      return met <= bound.last && word.find_first_not_of(holding) >= met;
    };
    const auto probability = [&](const char* before, const char* after) {
      return checked(model, before + bound.text + after);
    };
    INFO(bound.text);
    CHECK(probability("F", " B") == share([&](auto& word) { return until(word, "ABC", "B"); }));
    CHECK(probability("G", " !B") == share([&](auto& word) { return !until(word, "ABC", "B"); }));
    CHECK(probability("A U", " B") == share([&](auto& word) { return until(word, "A", "B"); }));
    CHECK(probability("A W", " B") == share([&](auto& word) { return !until(word, "A", "C"); }));
    CHECK(probability("B R", " !C") == share([&](auto& word) { return !until(word, "AC", "C"); }));
  }
}

}  // namespace
}  // namespace surely::testing
