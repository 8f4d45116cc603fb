// Tests the public interface from outside, against closed forms. Its argument is the folder of the examples.
#include <atomic>
#include <cfenv>
#include <cstdio>
#include <surely/surely.hpp>

namespace {

using namespace surely::api;

int failures = 0;

void expect(bool holds, const char* claim) {
  if (!holds) std::fprintf(stderr, "false: %s\n", claim);
  failures += holds ? 0 : 1;
}

template <class Call>
void expect_refusal(const Call& call, const char* part) {
  try {
    call();
    expect(false, part);
  } catch (const Error& error) {
    expect(error.kind() == Error::Kind::input && std::string(error.what()).find(part) != std::string::npos, part);
  }
}

void ask_termination(const std::string& data) {
  Options options;
  options.exact = true;
  options.threshold = "> 3/5";
  const Answer answer = Model::from_file(data + "/branching.pomc").termination(options);
  const Number golden = answer.number("probability");
  expect(golden.lower == "0.618033988749" && golden.upper == "0.618033988750", "the bounds of the golden section");
  expect(golden.kind == Number::Kind::exact && golden.exact == "(sqrt(5) - 1)/2", "its closed form");
  expect(golden.minimal_polynomial == std::vector<std::string>{"-1", "1", "1"}, "its minimal polynomial");
  expect(answer.verdict("ast") == Verdict::no && answer.verdict("threshold") == Verdict::yes, "its verdicts");
  expect(answer.number("expected_time").kind == Number::Kind::infinite, "its expected time");
  expect_refusal([&] { answer.verdict("asd"); }, "no verdict 'asd'; it has");

  Options timed;
  timed.moments = 2;
  timed.within = "3";
  timed.quantile = "2/3";
  timed.tail = true;
  const Answer walk = Model::from_file(data + "/walk.ptsv", {{"p", "1/3"}}).termination(timed);
  expect(walk.numbers("moments").at(1).exact == "33" && walk.number("within").exact == "22/27",
         "a time's distribution");
  expect(walk.number("quantile").exact == "1" && walk.verdict("tail") == Verdict::yes, "its quantile and its tail");
}

void ask_formula(const std::string& data) {
  Options options;
  options.exact = true;
  const Model walk = Model::from_file(data + "/walk.ptsv", {{"p", "2/3"}});
  const Answer answer = walk.check("F done", options);
  expect(answer.number("probability").exact == "1/2", "the walk ends with probability (1 - p)/p");
  expect(answer.verdict("almost_never") == Verdict::no, "the walk may end");
  expect(walk.warnings().empty(), "the walk has no warnings");
  expect_refusal([&] { walk.check("F ("); }, "<formula>:1:");
  expect_refusal([&] { walk.deadline("3"); }, "not a program with delays");
  expect_refusal([&] { Model::from_file(data + "/walk.ptsv", {{"p", "x"}}); }, "'x'");
}

void ask_grammar(const std::string& data) {
  Options options;
  options.exact = true;
  const Model thirds = Model::from_file(data + "/thirds.pcfg", {}, Model::Weights::normalised);
  expect(thirds.termination(options).number("expected_time").exact == "3", "a tree has 1/(1 - 2/3) nodes");
  expect(thirds.warnings().size() == 1, "rescaling is reported");
  expect_refusal([&] { Model::from_file(data + "/thirds.pcfg"); }, "sum to 0.999");
}

void ask_deadline() {
  const Model race = Model::from_text("{ @1 skip } [] { @1 skip; skip; skip; skip; skip; skip }");
  Options options;
  options.threshold = "= 0";
  expect(race.deadline("3", options).verdict("threshold") == Verdict::yes, "the long branch is late");
  options.angelic = true;
  const Answer best = race.deadline("3", options);
  expect(best.verdict("threshold") == Verdict::no, "the short branch can be in time");
  expect(Model::from_text("@1 skip").deadline("3").number("probability").lower == "0.864664716763", "1 - exp(-2)");
  expect(race.termination().number("expected_time").exact == "6", "the demon takes the long branch");
  options.threshold.clear();
  expect(race.termination(options).number("expected_time").exact == "1", "the angel the short one");
  expect_refusal([] { Model::from_text("main() {\n  x = ;\n}"); }, "<text>:2:");
}

bool mentions(const std::string& text, const char* part) { return text.find(part) != std::string::npos; }

void ask_the_rest(const std::string& data) {
  Options options;
  options.exact = true;
  const Model coin = Model::from_text("bool b; main() { b = true {1 : 3} false; }");
  expect(coin.posterior("b", options).number("outcome:1").exact == "1/3", "the posterior of a coin");
  const char* sees_b =
      "HOA: v1 Start: 0 AP: 1 \"b\" Acceptance: 1 Inf(0) --BODY-- State: 0 [!0] 0 [0] 1 State: 1 {0} [t] 1 --END--";
  expect(coin.check_automaton(sees_b, options).number("probability").exact == "1/3", "an automaton that waits for it");
  expect(mentions(coin.convert("smt2").text(), "(declare-"), "its equations in SMT-LIB");
  expect(mentions(coin.simulate().json(), "\"terminated\":10000"), "all its runs end");

  options.plot = true;
  const Answer regions = Model::unparsed_file(data + "/walk.ptsv").regions({"p in [0,1]"}, options);
  expect(regions.numbers("boundaries").size() == 1 && regions.numbers("boundaries")[0].exact == "1/2", "the fair walk");
  expect(mentions(regions.plot(), "<svg"), "the plot of its regions");
  options.at = {{"t", "3"}};
  expect(mentions(Model::from_text("@1 skip").curve("2", options).json(), "1 - exp(-2)"), "a point of a curve");

  expect(Model::unparsed_text("x^2 - 2").roots("0").numbers("roots").at(0).exact == "sqrt(2)", "a root");
  const Model script = Model::unparsed_text("(declare-const x Real) (assert (< (* x x) 0))");
  expect(script.decide().verdict("satisfiable") == Verdict::no, "no square is negative");
}

void ask_for_evidence(const std::string& data) {
  Options options;
  options.proof = true;
  const Model walk = Model::from_file(data + "/walk.ptsv", {{"p", "2/3"}});
  const Answer answer = walk.termination(options);
  expect(walk.verify(answer.certificate()).verdict("ast") == Verdict::no, "the checker agrees");
  expect(mentions(answer.proof(), "Theorem"), "the written proof");
  expect_refusal([&] { Model::from_file(data + "/jobs.ptsv").verify(answer.certificate()); }, "another model");
  expect_refusal([&] { walk.termination().certificate(); }, "no certificate");

  const Model send = Model::from_file(data + "/send.ppd");
  const Answer worst = send.deadline("12");
  Options under;
  under.under = worst.scheduler();
  expect(send.deadline("12", under).number("probability").lower == worst.number("probability").lower,
         "a scheduler attains its value");
}

void stop_questions(const std::string& data) {
  const Model hare = Model::from_file(data + "/hare.ppd");
  Options options;
  options.timeout = 0.05;
  const Answer late = hare.deadline("100000", options);
  expect(mentions(late.stopped(), "time limit") && !late.is_complete(), "a time limit stops a question");
  expect(late.number("probability").kind == Number::Kind::unknown, "what is not proved by then is unknown");

  std::atomic<bool> has_begun = false;
  options.timeout = 0;
  options.progress = [&](const std::string& phase, std::size_t /*count*/) { has_begun = !phase.empty(); };
  options.cancel = [&] { return has_begun.load(); };
  expect(hare.deadline("100000", options).stopped() == "cancelled", "the caller stops a question");
  expect(hare.deadline("20").is_complete(), "the model can be asked again");
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  std::fesetround(FE_DOWNWARD);
  ask_termination(argv[1]);
  ask_formula(argv[1]);
  ask_grammar(argv[1]);
  ask_deadline();
  ask_the_rest(argv[1]);
  ask_for_evidence(argv[1]);
  stop_questions(argv[1]);
  expect(std::fegetround() == FE_DOWNWARD, "the caller's rounding is kept");
  std::printf("surely %s: %d failures\n", version().c_str(), failures);
  return failures == 0 ? 0 : 1;
}
