// Grammars in NLTK's notation, against closed forms, the same rules as a pBPA, and random derivations.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <random>

#include "tests/kit/run.hpp"

namespace surely::testing {
namespace {

// The exact probability and expected time, or else the status; and then standard error.
std::string derivations(const std::string& grammar, const std::vector<std::string>& options = {}) {
  std::vector<std::string> call{"termination", "-", "--exact", "--json"};
  call.insert(call.end(), options.begin(), options.end());
  const Finished outcome = run_surely(call, grammar);
  const auto answer = nlohmann::json::parse(outcome.out);
  const std::string values = outcome.status != 0 ? fmt::format("status {}", outcome.status)
                                                 : answer.at("probability").value("exact", "?") + " " +
                                                       answer.at("expected_time").value("exact", "infinite");
  return values + outcome.err;
}

void check_said(const std::string& said, const std::string& start) { CHECK_MESSAGE(said.starts_with(start), said); }

TEST_CASE("a binary grammar ends with probability min(1, q/p), after 1/(q - p) rules") {
  CHECK(derivations("S -> S S [0.25] | 'a' [0.75]") == "1 2");
  CHECK(derivations("S -> S S [0.5] | 'a' [0.5]") == "1 infinite");
  CHECK(derivations("S -> S S [0.6] | 'a' [0.4]") == "2/3 infinite");
  CHECK(derivations("S -> S S [0.5000000000000000000000001] | [0.4999999999999999999999999]") ==
        "4999999999999999999999999/5000000000000000000000001 infinite");
}

TEST_CASE("every way to write a grammar gives its value") {
  for (const char* grammar :
       {"# S -> S [1.0]\n\n  S -> 'x' S \"y\" S [.25]|[0.75]\n",
        "S -> S S [0.125]\nS -> 'a' [0.75]\nS -> S 'b' S [0.125]",
        "S -> S \\\n S [0.25] \\  \n | 'two \\\n lines' [0.75] \\\n",
        "S -> [0.25] S S | '#' '|' '[1]' \"l'été\" '\\' '' [0.75] # a comment \\\nT -> [1.]",
        "%start S\nT -> T [1]\nS -> S S [0.25] | [0.75]", "T -> T [1]\nS -> S S [0.25] | [0.75] | T [0.0]\n% start S",
        "Grammar with 3 productions (start state = S)\n  T -> T [1.0]\n  S -> S S [2.5e-01]\n  S -> 'a' [3/4]",
        "名詞/NP^<1-a> -> 名詞/NP^<1-a> 名詞/NP^<1-a> [0.25] | [0.75]", "1->2 -> 1->2 1->2 [0.25] | [0.75]",
        "let->let let [0.25] | ':=' [0.75]", "S→S\u00A0S [0.25] | “l'été” ‘a’ '’' [0.75]\r\n"}) {
    CAPTURE(grammar);
    CHECK(derivations(grammar) == "1 2");
  }
  CHECK(derivations(read_file(project_path("tests/fuzz/inputs/pcfg/valid-notation"))) == "1 235/42");
}

TEST_CASE("a slip in a grammar is located") {
  const std::vector<std::pair<std::string, std::string>> errors{
      {"S -> 'a [1.0]\nT -> 'b' [1.0]", "1:6: error: this terminal is never closed"},
      {"S -> 'a' [1.0\nT -> 'b' [1.0]", "1:10: error: this weight is never closed"},
      {"S -> 'a' [0,5]", "1:11: error: expected a weight"},
      {"S -> 'a' [-1]", "1:11: error: this weight is below 0"},
      {"S -> 'a' [1e-9999]", "1:6: error: with this rule, the weights of 'S' pass the limit"},
      {"S -> 'a' [0.5]\n | 'b' [0.5]", "2:2: error: expected a nonterminal"},
      {"S ::= 'a' [1.0]", "1:3: error: expected '->'"},
      {"S -> PRP$ [1.0]", "1:9: error: expected a nonterminal, a quoted terminal"},
      {"S -> [1]\n%begin S", "2:2: error: expected 'start'"},
      {"%start S T\nS -> [1]", "1:10: error: expected the end of the line"},
      {"%start S", "1:1: error: this grammar has no rule"},
      {"S -> 'a' | 'b'", "1:1: error: the weights of 'S' sum to 0"}};
  for (const auto& [grammar, error] : errors) check_said(derivations(grammar), "status 2<stdin>:" + error);

  check_said(derivations("Start -> Strat [0.25] | [0.75]"),
             "3/4 infinite<stdin>:1:10: warning: the nonterminal 'Strat' has no rule, so a derivation that gets there "
             "never terminates; did you mean 'Start'?");
  check_said(derivations("S -> S | [1]"), "1 1<stdin>:1:6: warning: this rule has no weight");
  check_said(derivations("S -> 'a' [0.5] 'b' [1]"), "1 1<stdin>:1:20: warning: this is a second weight");
  check_said(derivations("S -> [1]", {"--set", "p=1"}), "status 2");
}

TEST_CASE("weights that miss 1 are rescaled only on request") {
  const std::string counts = "S -> T [0.999]\nT -> T T [10] | 'a' [30]";
  check_said(derivations(counts), "status 2<stdin>:2:1: error: the weights of 'T' sum to 40, not 1; --normalise");
  for (const char* option : {"--normalise", "--normalize"}) {
    check_said(derivations(counts, {option}),
               "1 3<stdin>:2:1: warning: --normalise rescaled the weights of 'T', which summed to 40, and those of 1 ");
  }
  check_said(derivations("S -> 'a' [0.3333333333333333] | 'b' [0.6666666666666666]"),
             "status 2<stdin>:1:1: error: the weights of 'S' sum to about 1 - 1e-16");
  check_said(derivations("S -> T [2]\nT -> [0]", {"--normalise"}),
             "status 2<stdin>:2:1: error: the weights of 'T' sum to 0");
  CHECK(derivations("S -> [1]", {"--normalise"}) == "1 1");

  for (std::vector<std::string> call : std::vector<std::vector<std::string>>{
           {}, {"check", "--formula", "F done"}, {"simulate"}, {"convert"}, {"batch", "termination"}}) {
    call.emplace_back("data/thirds.pcfg");
    CHECK(run_surely(call).status == 2);
    call.emplace_back("--normalise");
    const Finished outcome = run_surely(call);
    CHECK((outcome.status == 0 && outcome.err.find("rescaled") != std::string::npos));
  }
  for (const char* other : {"data/walk.ptsv", "data/send.ppd"})
    CHECK(run_surely({"simulate", other, "--normalise"}).err.find("is for grammars") != std::string::npos);
}

TEST_CASE("a certificate holds for a rescaled grammar only if it says so") {
  const std::string path = scratch_path("thirds.cert");
  REQUIRE(run_surely({"termination", "data/thirds.pcfg", "--normalise", "--certificate", path}).status == 0);
  const auto verified = [](const std::string& certificate) {
    return run({built_path("surely-verify"), "data/thirds.pcfg", "-", "--json"}, certificate);
  };
  std::string text = read_file(path);
  CHECK(nlohmann::json::parse(verified(text).out).at("question").at("normalise") == true);
  CHECK(verified(text.erase(text.find("normalise\n"), 10)).status != 0);
}

TEST_CASE("a random grammar agrees with its pBPA, its tree stack and its derivations") {
  std::mt19937 random(16);
  int timed = 0;
  for (int round = 0; round < 8; ++round) {
    std::string grammar = "%start A2\n",
                automaton = "%BEGIN pBPA config gamma0 = A2 %END pBPA config %BEGIN pBPA rules\n";
    for (int left = 0; left < 3; ++left) {
      const std::vector<unsigned long> counts{4 + random() % 6, 1 + random() % 3, 1 + random() % 3, 1};
      for (std::size_t rule = 0; rule < counts.size(); ++rule) {
        std::string right;
        for (auto length = rule == 0 ? 0 : random() % 4; length > 0; --length)
          right += fmt::format(" A{}", random() % 3);
        grammar += fmt::format("A{} -> 'w{}'{} [{}]\n", left, rule, right, counts[rule]);
        automaton +=
            fmt::format("A{} ({}/{}) ->{} .\n", left, counts[rule], counts[0] + counts[1] + counts[2] + 1, right);
      }
    }
    CAPTURE(grammar);
    const std::string file = scratch_file("random.pcfg", grammar);
    const std::string pbpa = scratch_file("random.ptsv", automaton + "%END pBPA rules");
    const std::string tree =
        scratch_file("tree.ptsv", run_surely({"convert", file, "--to", "tree-stack", "--normalise"}).out);

    const auto answer = ask({"termination", file, "--normalise"});
    for (const std::string& other : {pbpa, tree}) {
      const auto same = ask({"termination", other});
      for (const char* key : {"probability", "terminating_time"})
        CHECK(midpoint(answer.at(key)) == doctest::Approx(midpoint(same.at(key))).epsilon(1e-10));
    }
    const std::string formula = "F (A0 And X A1) And G (A1 --> X ~A1)";
    CHECK(midpoint(ask({"check", file, "--formula", formula, "--normalise"}).at("probability")) ==
          doctest::Approx(midpoint(ask({"check", pbpa, "--formula", formula}).at("probability"))).epsilon(1e-10));

    const auto estimate = ask({"simulate", file, "--normalise", "--runs", "40000", "--max-steps", "2000"});
    CHECK(std::abs(estimate.at("frequency").get<double>() - midpoint(answer.at("probability"))) < 0.015);

    // Near the critical point, much of the mean comes from derivations that are cut short.
    if (midpoint(answer.at("conditional_time")) > 10) continue;
    ++timed;
    CHECK(estimate.at("mean_time").get<double>() ==
          doctest::Approx(midpoint(answer.at("conditional_time"))).epsilon(0.1));
  }
  CHECK(timed >= 3);
}

TEST_CASE("nonterminals are the atoms of a leftmost derivation") {
  const std::string file = scratch_file(
      "atoms.pcfg", "S -> NP-SBJ 'a' N [0.25] | N NP-SBJ [0.5] | Lost [0.25]\nN -> [1]\nNP-SBJ -> 'b' [1]");
  const auto chance = [&](const char* formula) {
    return ask({"check", file, "--formula", formula, "--exact"}).at("probability").at("exact");
  };
  CHECK(chance("X \"NP-SBJ\" And X X \"N\" And X X X done") == "1/4");
  CHECK(chance("X \"N\"") == "1/2");
  CHECK(chance("F stuck") == "1/4");
}

TEST_CASE("a lexicon adds no equations, and a long rule is no deep recursion") {
  std::string lexicon = "S -> S S [10000]\n", long_rule = "A -> [1]\n%start S\nS ->";
  for (int word = 0; word < 30'000; ++word) {
    lexicon += fmt::format("S -> 'w{}' [1]\n", word);
    long_rule += " A";
  }
  CHECK(run_surely({"convert", "-", "--normalise"}, lexicon).out ==
        run_surely({"convert", "-"}, "S -> S S [0.25] | [0.75]").out);
  CHECK(derivations(long_rule + " [1]") == "1 30001");
}

}  // namespace
}  // namespace surely::testing
