// Families of recursive models with a size knob. Each size is ten times the one before.
#include <fmt/core.h>

#include "tests/bench/bench.hpp"

namespace surely::bench {
namespace {

using Arguments = std::vector<std::string>;

// A tree of calls, in each of which a small loop runs and a run may get stuck.
Arguments many_components(long size) {
  return {write_model("components.pomc", fmt::format(R"(
    main() {{ visit(1); }}
    visit(u32 n) {{
      bool c;
      c = true;
      while (c) {{ c = true {{1 : n % 7 + 2}} false; }}
      c = true {{1 : 50}} false;
      while (c) {{ }}
      if (n < {}) {{ n = 2 * n {{1 : 2}} 2 * n + 1; visit(n); }}
    }})",
                                                     size / 9 + 1))};
}

// Every call can reach every other, through a graph with no small separators.
Arguments one_component(long size) {
  return {write_model("component.pomc", fmt::format(R"(
    main() {{ spread(0); }}
    spread(u32 n) {{
      bool c;
      c = true {{n % 5 + 6 : 12}} false;
      if (c) {{ spread((3 * n + 1) % {0}); spread((7 * n + 2) % {0}); }}
    }})",
                                                    size / 3 + 1))};
}

// A walk on a square, which iteration solves badly and factorisation well.
Arguments grid(long size) {
  long side = 1;
  while (side * side < size) ++side;
  return {write_model("grid.pomc", fmt::format(R"(
    main() {{
      u16 x, y;
      u2 way;
      x = {0} / 2; y = {0} / 2;
      while (x > 0 && y > 0 && x <= {0} && y <= {0}) {{
        way = uniform(0, 3);
        if (way == 0) {{ x = x + 1; }} else if (way == 1) {{ x = x - 1; }} else if (way == 2) {{ y = y + 1; }} else {{ y = y - 1; }}
      }}
      while (x == 0) {{ }}
    }})",
                                               side / 2))};
}

Arguments deep_recursion(long size) {
  return {write_model("deep.pomc", fmt::format(R"(
    main() {{ descend({0}); }}
    descend(u32 n) {{
      bool c;
      c = true {{1 : {0}}} false;
      while (c) {{ }}
      if (n > 0) {{ descend(n - 1); }}
    }})",
                                               size / 2))};
}

// The size is the number of zeros by which the walk misses the critical point.
Arguments near_critical(long size) {
  return {example("walk.ptsv"), "--set", fmt::format("p=0.5{}1", std::string(size, '0'))};
}

Arguments wide_data(long size) {
  return {"posterior", "--of", "x % 10",
          write_model("wide.pomc", fmt::format(R"(
    u32 x;
    main() {{ query draw(); }}
    draw() {{
      bool keep;
      u32 y;
      y = uniform(1, {});
      keep = true {{y % 9 + 1 : 10}} false;
      observe keep;
      x = y % 1000;
    }})",
                                               size / 4))};
}

const Suite scale("scale", [] {
  family("many components", {10'000, 100'000, 1'000'000, 10'000'000}, many_components);
  family("one component", {10'000, 100'000, 1'000'000}, one_component);
  family("grid", {1'000, 10'000, 100'000}, grid);
  family("deep recursion", {10'000, 100'000, 1'000'000}, deep_recursion);
  family("near-critical", {10, 100, 1'000}, near_critical);
  family("wide data", {10'000, 100'000, 1'000'000}, wide_data);
});

const Suite threads("threads", [] {
  compare_threads("many components", many_components(3'000'000));
  Arguments precise = many_components(100'000);
  precise.insert(precise.end(), {"--digits", "1000"});
  compare_threads("many components, 1000 digits", precise);
  compare_threads("deadline 300", {"deadline", example("hare.ppd"), "--bound", "300"});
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
