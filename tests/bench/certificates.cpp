// Certificates: checking against solving, and the size of a certificate against that of its system.
#include <fmt/core.h>

#include <filesystem>

#include "tests/bench/bench.hpp"
#include "tests/kit/families.hpp"

namespace surely::bench {
namespace {

// One large component, or many small ones above a recursive base; the values are irrational.
std::string grammar(long symbols, bool is_cyclic) {
  std::string text =
      fmt::format("%BEGIN pBPA config\ngamma0 = X{}\n%END pBPA config\n%BEGIN pBPA rules\n", symbols - 1);
  for (long i = 0; i < symbols; ++i) {
    const long next = is_cyclic ? (i + 1) % symbols : std::max(i - 1, 0L),
               other = is_cyclic ? (i + 3) % symbols : i / 2;
    text += fmt::format("X{0} ({1}/100) -> X{2} X{3} X{2}.\nX{0} ({4}/100) -> .\n", i, 40 + i % 17, next, other,
                        60 - i % 17);
  }
  return write_model("grammar.ptsv", text + "%END pBPA rules\n");
}

void compare(const std::string& name, std::vector<std::string> call, const char* unit) {
  const std::string path = write_model("answer.cert", "");
  const Measurement plain = measure(call);
  call.insert(call.end(), {"--certificate", path});
  const Measurement writing = measure(call), checking = measure({call[1], path}, "surely-verify");
  const auto bytes = static_cast<double>(std::filesystem::file_size(path));
  const double size = writing.answer.value(nlohmann::json::json_pointer(std::string("/stats/sizes/") + unit), 1.0);
  print_row(name + ", solving", plain);
  print_row("  with a certificate", writing,
            fmt::format("{:.0f} bytes, {:.1f} for each of the {}", bytes, bytes / size, unit));
  print_row("  checking", checking,
            fmt::format("{:.2f} of solving, {:.2f} of solving with a certificate", checking.seconds / plain.seconds,
                        checking.seconds / writing.seconds));
}

const Suite suite("certificates", [] {
  for (const bool is_cyclic : {true, false}) {
    for (const long symbols : {2'000, 8'000, 32'000})
      compare(fmt::format("{} grammar {}", is_cyclic ? "cyclic" : "layered", symbols),
              {"termination", grammar(symbols, is_cyclic)}, "equations");
  }
  for (const long size : {100'000, 1'000'000}) {
    compare(fmt::format("many components {}", size),
            {"termination", write_model("family.pomc", families::many_components(size))}, "equations");
    compare(fmt::format("one component {}", size),
            {"termination", write_model("family.pomc", families::one_component(size))}, "equations");
  }
  compare("epidemic", {"termination", example("epidemic.pomc")}, "equations");
  compare("golden ratio, 1000 digits", {"termination", example("branching.pomc"), "--digits", "1000"}, "equations");
  for (const char* bound : {"100", "200", "400"})
    compare(fmt::format("hare, bound {}", bound), {"deadline", example("hare.ppd"), "--bound", bound}, "nodes");
  for (const char* bound : {"50", "100"}) {
    compare(fmt::format("hare, words, bound {}", bound),
            {"deadline", example("hare.ppd"), "--bound", bound, "--schedulers", "words"}, "nodes");
  }
});

}  // namespace
}  // namespace surely::bench
