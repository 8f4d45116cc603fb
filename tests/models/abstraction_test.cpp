// The affine program of a pGCL program: its cases against the evaluator, its wide variables and its limits.
#include "models/languages/ppd/abstraction.hpp"

#include <doctest/doctest.h>

#include "models/languages/ppd/evaluator.hpp"

using namespace surely;
using surely::delays::Values;

namespace {

// Only the first variable is given as wide.
std::optional<delays::Abstraction> abstracted(const std::string& text, const std::string& query = "") {
  const delays::Program program = delays::parse_program(std::make_shared<Source>("program", text));
  delays::Interest interest;
  if (!query.empty()) interest.at_end = delays::parse_query(program, std::make_shared<Source>("query", query));
  std::vector<bool> is_wide(program.variables.size());
  is_wide[0] = true;
  return abstraction_of(program, delays::Relevance(program, interest), is_wide,
                        interest.at_end ? &*interest.at_end : nullptr);
}

}  // namespace

TEST_CASE("the cases of an affine assignment allow its value and no other") {
  for (const std::string expression :
       {"(x + 1) / 3", "(2 * x - 5) % 4", "x % -3", "x / -2 + (x + 1) / -2", "~x", "x > 2 && x != 5 ? -x : 2 * x",
        "max(x, 3) - min(2 * x, 1)", "(x <= 1) + (x >= -1) + (x < 0) + (x == 4) + !x", "(x % 2 == 0) | (3 * x > 4)"}) {
    const std::string text = "int x; while (true) { x := " + expression + " }";
    const delays::Program program = delays::parse_program(std::make_shared<Source>("program", text));
    const auto assignment =
        std::ranges::find(program.code, delays::Instruction::Kind::assign, &delays::Instruction::kind);
    const auto affine = abstracted("int x; while (x < 99) { x := " + expression + " }").value().program;
    REQUIRE(affine->unknowns <= 1);

    for (slong x = -7; x <= 7; ++x) {
      std::set<Rational> allowed;
      for (const AffineCase& each : affine->cases) {
        for (slong unknown = -9; unknown <= 9 && each.source == 1; ++unknown) {
          const Values point{x, unknown};
          if (std::ranges::all_of(each.guard, [&](const AffineForm& form) { return form.at(point) >= 0; }))
            allowed.insert(each.outcomes.at(0).update.at(0).at(point));
        }
      }
      INFO(expression, " at ", x);
      CHECK((allowed == std::set<Rational>{delays::Evaluator(program).value(assignment->expression, {x})}));
    }
  }
}

TEST_CASE("a scheduler sees the draws before its choice, and not those after it") {
  const auto cases = [](const std::string& body) {
    return abstracted("int x = 1; while (x > 0) { " + body + " }").value().program->cases.size() - 2;  // start and exit
  };
  CHECK(cases("{ x := x + 1 } [] { skip }; x := x - unif(1, 3)") == 2);
  CHECK(cases("x := x - unif(1, 3); { x := x + 1 } [] { skip }") == 8);
}

TEST_CASE("variables become wide if they follow a wide one, or take many values") {
  const auto abstraction = abstracted(R"(int x = 1; int copy; int count; int phase; int unread;
    while (x + copy + phase > count) { copy := x; count := count + 1; phase := 1 - phase; unread := x })");
  const AffineProgram& program = *abstraction.value().program;
  CHECK(program.variables == std::vector<std::string>{"x", "copy", "count"});
  CHECK(program.locations == std::vector<std::string>{"the start", "line 2, phase = 0", "line 2, phase = 1"});

  const Index head = 1;  // after the wait that opens the block
  const AffineState state = abstraction->locate(head, {7, 8, 9, 1, 0}).value();
  CHECK((state.location == 2 && state.values == Values{7, 8, 9}));
  CHECK_FALSE(abstraction->locate(head, {7, 8, 9, 2, 0}).has_value());
}

TEST_CASE("the outcomes of a query are known while it is concrete") {
  const std::string text = "int x; int c; c := unif(1, 3); x := geometric(1/2); observe(c != 2)";
  CHECK((abstracted(text, "10 * c").value().program->outcomes == std::set<Integer>{10, 30}));
  CHECK((abstracted(text, "x > c").value().program->outcomes == std::set<Integer>{0, 1}));
  CHECK_FALSE(abstracted(text, "x + c").value().program->outcomes.has_value());
}

TEST_CASE("a long body is cut where it branches, and recursion is not abstracted") {
  std::string body;
  for (int copy = 0; copy < 12; ++copy) body += "x := x - unif(0, 2); { x := x - 1 } [] { skip }; ";
  CHECK(abstracted("int x = 9; while (x > 0) { " + body + "}").value().program->cases.size() < 60);
  CHECK_FALSE(abstracted("int x; proc f() { { f(); f() } [1/3] { skip } } f()").has_value());
}
