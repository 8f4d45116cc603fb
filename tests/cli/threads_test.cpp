// Models just large enough for threads to share each phase.
#include <doctest/doctest.h>

#include "tests/kit/families.hpp"
#include "tests/kit/run.hpp"

namespace surely::testing {
namespace {

// It must be the same at each thread count.
Finished common_outcome(std::vector<std::string> call) {
  INFO(nlohmann::json(call).dump());
  call.insert(call.end(), {"--json", "--threads", "1"});
  Finished first = run_surely(call);
  call.insert(call.begin(), built_path("surely"));
  for (const char* threads : {"2", "5"}) {
    call.back() = threads;
    const Finished outcome = run(call);
    CHECK(outcome.out == first.out);
    CHECK(outcome.err == first.err);
  }
  return first;
}

std::string model(const std::string& text) { return scratch_file("threads.pomc", text); }

TEST_CASE("an answer is the same at every thread count") {
  CHECK(common_outcome({model(families::many_components(60'000))}).status == 0);
  CHECK(common_outcome({model(families::many_components(3000)), "--digits", "40"}).status == 0);
  CHECK(common_outcome({model(families::one_component(50'000))}).status == 0);
  CHECK(common_outcome({model(families::deep_recursion(40'000))}).status == 0);
  CHECK(common_outcome({"posterior", model(families::wide_data(20'000)), "--of", "x % 10"}).status == 0);
  CHECK(common_outcome({"check", model(families::many_components(5000)), "--formula", "F (ret And main)"}).status == 0);
  CHECK(common_outcome({"deadline", "data/hare-observe.ppd", "--bound", "70"}).status == 0);
}

TEST_CASE("so are the numbers of the variables, and the first error that exploring meets") {
  CHECK(common_outcome({"convert", model(families::many_components(20'000))}).status == 0);
  const Finished outcome = common_outcome(
      {model("main() { f(1); } f(u32 n) { u32 m; m = 1 / (n % 4001); if (n < 9000) { n = 2 * n {1 : 2} 2 * n + 1; "
             "n = n {m : 1} n; f(n); } }")});
  CHECK(outcome.status == 2);
  CHECK(outcome.err.find("4001") != std::string::npos);
}

// The first draft of the faulty choice inlines f. That proves too long, so the fault is met only some rounds later.
TEST_CASE("a fault that is drafted ahead of its turn is still reported") {
  const Finished outcome = common_outcome({model(R"(
    main() {
      u16 x, i, y;
      x = uniform(0, 400);
      if (x == 0) { f(x); }
      else if (x == 300) { f(x); y = 1 {x : 10} 0; }
      else { while (i < 20) { i = i + 1 {x : 1000 + i} i + 2; } }
    }
    f(u16 a) { u16 k; if (a == 0) { while (k < 5000) { k = k + 1; } } else { k = a; } })")});
  CHECK(outcome.status == 2);
  CHECK(outcome.err.find("sum to 30") != std::string::npos);
}

}  // namespace
}  // namespace surely::testing
