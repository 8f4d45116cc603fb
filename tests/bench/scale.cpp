// Families of recursive models with a size knob. Each size is ten times the one before.
#include <fmt/core.h>

#include "tests/bench/bench.hpp"
#include "tests/kit/families.hpp"

namespace surely::bench {
namespace {

using Arguments = std::vector<std::string>;

Arguments termination(const std::string& text) { return {"termination", write_model("family.pomc", text)}; }
Arguments many_components(long size) { return termination(families::many_components(size)); }
Arguments one_component(long size) { return termination(families::one_component(size)); }
Arguments grid(long size) { return termination(families::grid(size)); }
Arguments deep_recursion(long size) { return termination(families::deep_recursion(size)); }

Arguments wide_data(long size) {
  return {"posterior", write_model("family.pomc", families::wide_data(size)), "--of", "x % 10"};
}

// The size is the number of zeros by which the walk misses the critical point.
Arguments near_critical(long size) {
  return {example("walk.ptsv"), "--set", fmt::format("p=0.5{}1", std::string(size, '0'))};
}

const Suite scale("scale", [] {
  family("many components", {10'000, 100'000, 1'000'000, 10'000'000}, many_components);
  family("one component", {10'000, 100'000, 1'000'000}, one_component);
  family("grid", {10'000, 100'000, 1'000'000}, grid);
  family("deep recursion", {10'000, 100'000, 1'000'000}, deep_recursion);
  family("near-critical", {10, 100, 1'000}, near_critical);
  family("wide data", {10'000, 100'000, 1'000'000}, wide_data);
});

const Suite threads("threads", [] {
  compare_threads("many components", many_components(10'000'000));
  compare_threads("one component", one_component(1'000'000));
  compare_threads("deep recursion", deep_recursion(1'000'000));
  Arguments precise = many_components(100'000);
  precise.insert(precise.end(), {"--digits", "1000"});
  compare_threads("many components, 1000 digits", precise);
  compare_threads("deadline 500", {"deadline", example("hare.ppd"), "--bound", "500"});
});

const Suite small("small", [] {
  for (const char* name : {"retry.pomc", "walk.ptsv", "phases.ptsv", "epidemic.pomc"})
    print_row(name, measure({"termination", example(name)}));
  print_row("branching.pomc --exact", measure({example("branching.pomc"), "--exact"}));
  print_row("branching.pomc --digits 10000", measure({example("branching.pomc"), "--digits", "10000"}));
  print_row("nand.pomc posterior --exact", measure({"posterior", example("nand.pomc"), "--of", "value", "--exact"}));
});

}  // namespace
}  // namespace surely::bench
