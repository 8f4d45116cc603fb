// Regions of programs with delays: the example of Xu and Deng, and growth with the bound and with the parameters.
#include <fmt/core.h>

#include "tests/bench/bench.hpp"

namespace surely::bench {
namespace {

using Words = std::vector<std::string>;

Words hare(long bound, Words more) {
  more.insert(more.begin(), {"regions", example("hare-parametric.ppd"), "--bound", std::to_string(bound)});
  return more;
}

void row(const std::string& name, const Words& arguments, const char* target) {
  const Measurement measurement = measure(arguments);
  print_row(name, measurement, fmt::format("target {}, {} regions", target, measurement.answer["regions"].size()));
}

// The scheduler picks one of several links, each with its own rate and its own unknown reliability.
Words links(long count) {
  std::string text, choice;
  for (long i = 1; i <= count; ++i) {
    text += fmt::format("param p{} in (0, 1);\n", i);
    const std::string link = fmt::format("@{0} sent := bernoulli(p{0})", i);
    choice = i == 1 ? link : fmt::format("{{ {} }} [] {{ {} }}", choice, link);
  }
  text += choice + "; while (!sent) { skip }\n";
  return {"regions", write_model("links.ppd", text), "--bound", "6", "--angelic"};
}

const Suite suite("delay-regions", [] {
  row("hare, two parameters, words", hare(20, {"--schedulers", "words"}), "1 s");
  row("hare, two parameters, history", hare(20, {}), "5 s");
  row("hare, two parameters, threshold", hare(20, {"--threshold", ">= 1/100"}), "5 s");
  row("hare, one parameter, words", hare(20, {"--schedulers", "words", "--set", "y1=0"}), "5 s");
  row("hare, one parameter, history", hare(20, {"--set", "y1=0"}), "5 s");
  row("retry, two parameters", {"regions", example("retry.ppd"), "--bound", "14", "--angelic"}, "5 s");
  for (const char* schedulers : {"words", "history"}) {
    family(fmt::format("hare, one parameter, {}, bound", schedulers), {20, 30, 40, 50, 60}, [&](long bound) {
      return hare(bound, {"--schedulers", schedulers, "--set", "y1=0"});
    });
    family(fmt::format("hare, two parameters, {}, bound", schedulers), {20, 24, 28, 32}, [&](long bound) {
      return hare(bound, {"--schedulers", schedulers});
    });
  }
  family("links, parameters", {2, 3, 4, 5}, links);
});

}  // namespace
}  // namespace surely::bench
