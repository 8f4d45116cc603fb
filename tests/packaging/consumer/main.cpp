// Tests the public interface from outside, against closed forms. Its argument is the folder of the examples.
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
  expect_refusal([&] { answer.verdict("asd"); }, "it has ast");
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

void ask_deadline() {
  const Model race = Model::from_text("{ @1 skip } [] { @1 skip; skip; skip; skip; skip; skip }");
  Options options;
  options.threshold = "= 0";
  expect(race.deadline("3", options).verdict("threshold") == Verdict::yes, "the long branch is late");
  options.angelic = true;
  const Answer best = race.deadline("3", options);
  expect(best.verdict("threshold") == Verdict::no, "the short branch can be in time");
  expect(Model::from_text("@1 skip").deadline("3").number("probability").lower == "0.864664716763", "1 - exp(-2)");
  expect_refusal([&] { race.termination(); }, "program with delays");
  expect_refusal([] { Model::from_text("main() {\n  x = ;\n}"); }, "<text>:2:");
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  std::fesetround(FE_DOWNWARD);
  ask_termination(argv[1]);
  ask_formula(argv[1]);
  ask_deadline();
  expect(std::fegetround() == FE_DOWNWARD, "the caller's rounding is kept");
  std::printf("surely %s: %d failures\n", version().c_str(), failures);
  return failures == 0 ? 0 : 1;
}
