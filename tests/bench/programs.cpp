// pGCL: how the time grows with a counter's threshold, start and jumps, and with the states of a game.
#include <fmt/core.h>

#include "tests/bench/bench.hpp"

namespace surely::bench {
namespace {

void program_family(const std::string& name, const std::vector<long>& sizes, const char* text) {
  family(name, sizes, [&](long size) {
    return std::vector<std::string>{"termination",
                                    write_model("family.pgcl", fmt::format("const n := {};\n{}", size, text))};
  });
}

const Suite suite("programs", [] {
  for (const char* file : {"walk.pgcl", "race.pgcl", "quicksort.pgcl", "steer.pgcl", "plane.pgcl", "hare.ppd"})
    print_row(file, measure({"termination", example(file)}));
  program_family("threshold", {1000, 10'000, 100'000},
                 "int x = 10; while (x > 0) { if (x <= n) { x := x + dist(1/2: 1, 1/2: -2) } else { x := x + dist(1/2: "
                 "2, 1/2: -1) } }");
  program_family("start", {1000, 1'000'000, 1'000'000'000'000}, "int x = n; while (x > 0) { x := x + unif(-3, 2) }");
  program_family("jump up", {10, 100, 1000}, "int x = 10; while (x > 0) { { x := x + n } [1/(2 * n)] { x := x - 1 } }");
  program_family("jump down", {10, 100, 1000}, "int x = 10; while (x > 0) { { x := x + 1 } [1/2] { x := x - n } }");
  program_family("jumps both ways", {3, 10, 30}, "int x = 10; while (x > 0) { x := x + unif(-n - 1, n) }");
  program_family("game on a grid", {10, 30, 100},
                 "while (x < n && y < n) { { x := x + dist(2/3: 1, 1/3: -(x > 0)) } [] { y := y + bernoulli(1/2); x := "
                 "x + bernoulli(1/4) } }");
});

}  // namespace
}  // namespace surely::bench
