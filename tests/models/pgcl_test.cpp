// pGCL as a language: its spellings, procedures, types and errors, and the shape that a program is given.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include "models/languages/ppd/program.hpp"
#include "models/languages/registry.hpp"

namespace surely {
namespace {

SharedSource pgcl_text(const std::string& text) { return std::make_shared<Source>("test", text); }

Unfolding unfolded(const std::string& text, const char* expression = nullptr) {
  const auto model = load_model(pgcl_text(text), {});
  REQUIRE(model->unfolder());
  return model->unfolder()->whole({expression ? pgcl_text(expression) : nullptr}, 1 << 16).value();
}

// The values that the expression can have at the end.
std::string final_values(const std::string& text, const char* expression) {
  std::set<Integer> values;
  for (const Unfolding::End& end : unfolded(text, expression).ends) {
    if (!end.rejected) values.insert(end.value);
  }
  std::string result;
  for (const Integer& value : values) result += (result.empty() ? "" : " ") + value.str();
  return result;
}

std::string pgcl_error_of(const std::string& text) {
  try {
    unfolded(text);
  } catch (const InputError& error) {
    return fmt::format("{}:{}: {}", error.diagnostic.place->line, error.diagnostic.place->column, error.what());
  }
  return "no error";
}

TEST_CASE("each spelling of pGCL has its own arithmetic") {
  CHECK(final_values("int x; x := 7 / 2 + (2 ^ 3)", "x") == "4");
  CHECK(final_values("nat x; x := 7 / 2 * 2 + 2 ^ 3", "x") == "15");
  CHECK(final_values("nat x; bool b; b := not x = 1 & 1 - 2 < 0 x := [b] + 1", "x") == "2");
  CHECK(final_values("nat x; x := 1 : 1/3 + (x + 5) : 2/3 + 9 : 0", "x") == "1 5");
  CHECK(final_values("int x = -7; x := DIV(x, 2) * 100 + MOD(x, 3) * 10 + Eq(x**2, 49) + Not(Ne(x, x))", "x") ==
        "-378");
  CHECK(final_values("int x; x := min(3, 5) + max(-1, -2) + abs(-4) - 2**2**2", "x") == "-10");
  CHECK(final_values("const k := 3/2; int x; { x := 1 } [k - 1] { x := binomial(2, 1) }", "x") == "1 2");
  CHECK(final_values("int i = 2; int x; x := dist(i/2: 5, 1 - i/2: 6) + bernoulli(i/4)", "x") == "5 6");
  CHECK(final_values("int n = 3; int x; loop(n) { n := 0; loop(2) { x := x + 1 } }", "x") == "6");
}

TEST_CASE("procedures pass by value, keep their locals, and may call one another") {
  CHECK(final_values("int x = 1; proc f(x) { x := x + 1; return x } y := f(x); y := f(y)", "10 * y + x") == "31");
  CHECK(final_values("proc f(a, b) { if (a == 0) { return b } return f(a - 1, a + b) } y := f(4, 0)", "y") == "10");
  CHECK(final_values(
            "proc fib(n) { int a; int b; if (n < 2) { return n } a := fib(n - 1); b := fib(n - 2); return a + b }"
            "y := fib(20)",
            "y") == "6765");
  CHECK(final_values("proc even(n) { if (n == 0) { return 1 } return odd(n - 1) }"
                     "proc odd(n) { if (n > 0) { return even(n - 1) } } a := even(6); b := even(7)",
                     "2 * a + b") == "2");
  CHECK(final_values("proc f(n) { int c = 2; if (n == 0) { y := y + c; halt } c := 0; f(n - 1); y := 9 } f(3)", "y") ==
        "2");
}

TEST_CASE("the words of pGCL stay free as names") {
  CHECK(final_values("nat := 1; proc := 2; tick := nat + proc mod 7; loop := tick; return := loop; const := return;"
                     "min := const; not := min; geometric := not; bool := geometric",
                     "bool") == "3");
  CHECK(final_values("proc tick(n) { y := n } tick(4)", "y") == "4");
}

TEST_CASE("a program is finite, recursive or has one counter") {
  const auto shape = [](const std::string& text) {
    const Argument argument = unfolded(text).argument;
    return argument.name + (argument.terms.empty() ? "" : " " + argument.terms[0].second.str());
  };
  const std::string step = "{ x := x + 1 } [1/3] { x := x - 1 }";
  CHECK(shape("nat c; while (x < 5) { x := x + bernoulli(1/2); c := c + 1 }") == "finitely many states");
  CHECK(shape("proc f() { { f(); f() } [1/3] {} } f()") == "recursion over finitely many values");
  CHECK(shape("int x = 3; proc move() {" + step + "} while (x > 0) { move() }") == "one counter x");
  CHECK(shape("proc walk(x) { if (x > 0) {" + step + "walk(x) } } walk(3)") == "one counter x");
  CHECK(shape("int x = 9; while (2 * y < 3 * x) { y := y + 1;" + step + "}") == "one counter x - 2/3*y");
  CHECK(shape("int x = 3; int y = 9; while (x > 0 && y > 0) { d := unif(-1, 1); x := x + d; y := y + 2 * d }") ==
        "one counter x");
}

TEST_CASE("errors in pGCL are located and name the cause") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"nat x; x := x - 1", "1:8: a run of the program stores -1 in 'x' here, whose least value is 0"},
      {"nat x [0, 3]; while (true) { x := x + 1 }", "1:30: a run of the program stores 4 in 'x' here, whose greatest"},
      {"nat x; x := 3; x := x / 2", "1:16: a run of the program stores 3/2 in 'x' here, which is no integer"},
      {"int y = 5000; nat x; while (y >= 0) { y := y - 1; x := y }", "1:51: a run of the program stores -1"},
      {"int x; proc f(nat n) {} f(x - 1)", "1:15: a run of the program stores -1 in 'n'"},
      {"int x = -1; tick(x)", "1:18: a run of the program ticks -1"},
      {"int x; x := geometric(0)", "1:13: geometric(0) has no value"},
      {"int x; x := geometric(x)", "1:13: a run of the program samples geometric(0)"},
      {"int x = 1; x := dist(x/2: 0, x/3: 1)", "1:17: a run of the program draws by weights that sum to 5/6"},
      {"nat x; x := normal(0, 1)", "1:13: 'normal' is a continuous distribution"},
      {"proc f(a) {} f(1, 2)", "1:14: 'f' takes 1 argument, and this call gives 2"},
      {"proc f() {} proc f() {}", "1:18: the procedure 'f' is defined twice"},
      {"proc f() {} x := 1 + f()", "1:22: there is no function 'f'"},
      {"proc walk() {} wlak()", "1:16: there is no statement 'wlak'; did you mean 'walk'?"},
      {"x := 1; proc f() {}", "1:9: procedures stand after the declarations"},
      {"int x; return x", "1:8: 'return' stands outside a procedure"},
      {"const k := 1; k := 2", "1:15: 'k' is a constant"},
      {"int x [2, 1];", "1:7: this range is empty"}};
  for (const auto& [text, error] : cases) CHECK(pgcl_error_of(text).substr(0, error.size()) == error);
  CHECK(pgcl_error_of("nat x; x := 6; while (x > 0) { { x := x - 2 } [1/3] {} } { x := x - 1 } [0] {}") == "no error");
}

}  // namespace
}  // namespace surely
