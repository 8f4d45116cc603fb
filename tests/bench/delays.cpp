// Deadlines and curves: growth with the bound, and the gain over a plain enumeration of paths.
#include <fmt/core.h>

#include <chrono>
#include <cmath>

#include "tests/bench/bench.hpp"
#include "tests/kit/delay_paths.hpp"

namespace surely::bench {
namespace {

Measurement deadline(const std::string& file, long bound, std::vector<std::string> more = {}) {
  more.insert(more.begin(), {"deadline", example(file), "--bound", std::to_string(bound)});
  return measure(more);
}

void growth() {
  struct Target {
    long bound;
    const char* text;
  };
  Measurement before;
  for (const auto& [bound, target] : {Target{100, "0.2 s"}, {200, "2 s"}, {400, "30 s and 2 GB"}, {800, "none"}}) {
    const Measurement now = deadline("hare.ppd", bound);
    std::string note = fmt::format("target {}", target);
    if (before.seconds > 0) note += fmt::format(", growth exponent {:.1f}", std::log2(now.seconds / before.seconds));
    print_row(fmt::format("hare, history, bound {}", bound), now, note);
    before = now;
  }
}

// Raises the bound by one round of the race until the enumeration takes some seconds.
void against_enumeration() {
  const auto program = delays::parse_program(std::make_shared<Source>(Source::read(example("hare.ppd"))));
  double seconds = 0;
  for (long bound = 32; seconds < 5; bound += 4) {
    const auto start = std::chrono::steady_clock::now();
    const testing::PathTree paths(program, bound);
    const std::string value = paths.optimum({}).expr().str();
    seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    const Measurement ours = deadline("hare.ppd", bound, {"--exact"});
    print_row(
        fmt::format("hare, history, bound {}", bound), ours,
        fmt::format("enumeration of {} nodes {:.2f} s, ratio {:.0f}{}", paths.size(), seconds, seconds / ours.seconds,
                    ours.answer["probability"]["exact"] == value ? "" : ", DIFFERENT VALUE"));
  }
}

const Suite suite("delays", [] {
  growth();
  print_row("hare, history, bound 400, exact", deadline("hare.ppd", 400, {"--exact"}));
  print_row("hare, history, bound 400, angelic", deadline("hare.ppd", 400, {"--angelic"}));
  print_row("hare-observe, history, bound 400", deadline("hare-observe.ppd", 400));
  for (const long bound : {100, 200, 400})
    print_row(fmt::format("hare, words, bound {}", bound), deadline("hare.ppd", bound, {"--schedulers", "words"}));
  against_enumeration();
  for (const char* file : {"hare.ppd", "hare-observe.ppd"}) {
    for (const char* schedulers : {"history", "words"}) {
      family(fmt::format("curve of {}, {}", file, schedulers), {20, 25, 30}, [&](long bound) {
        return std::vector<std::string>{"curve",        example(file), "--running-bound", std::to_string(bound),
                                        "--schedulers", schedulers};
      });
    }
  }
});

}  // namespace
}  // namespace surely::bench
