// The suite "temporal": long formulas by both methods, determinisation, and one-counter models with many phases.
#include <fmt/core.h>

#include "tests/bench/bench.hpp"

namespace surely::bench {
namespace {

// `pattern` may use {0}, the number of the copy, and {1}, that number plus one.
std::string repeated(long count, const std::string& pattern, const std::string& separator = "") {
  std::string text;
  for (long i = 0; i < count; ++i) text += (i > 0 ? separator : "") + fmt::format(fmt::runtime(pattern), i, i + 1);
  return text;
}

// A server whose requests can spawn further ones, and fail. Half of its runs go on for ever.
std::string server() {
  return write_model("server.pomc", R"(
    main() { bool on; on = true {1 : 2} false; query serve(); while (on) { query serve(); } }
    serve() {
      u6 job;
      u2 move;
      job = uniform(0, 31);
      move = 0 {1 : 3} 1 {1 : 10} 2;
      observe move != 1;
      if (move == 0) { serve(); serve(); }
    })");
}

void formulas(const std::string& name, const std::vector<long>& sizes, const std::vector<std::string>& methods,
              const std::function<std::string(long)>& formula) {
  for (const std::string& method : methods) {
    family(fmt::format("{}, {}", name, method), sizes, [&](long size) -> std::vector<std::string> {
      return {"check", server(), "--formula", formula(size), "--method", method, "--timeout", "10"};
    });
  }
}

// Some observation fails exactly `distance` positions after a call: 2^distance states once it is determinised.
std::string delayed_failure(long distance) {
  return fmt::format(R"(HOA: v1 Start: 1000 AP: 2 "call" "obs" Acceptance: 1 Inf(0) --BODY--
    State: 1000 [t] 1000 [0] 0 {} State: {} [1] 1001 State: 1001 {{0}} [t] 1001 --END--)",
                     repeated(distance - 1, "State: {0} [t] {1} "), distance - 1);
}

// Half of the phases mostly call and half mostly return, and all are equally frequent: the drift is exactly 0.
std::string balanced_counter(long phases) {
  std::string text = "pvpa 1; state start int initial;\n" +
                     repeated(phases, "state s{0} int; state c{0} call; state r{0} ret;\n") + "internal start -> c0;\n";
  for (long i = 0; i < phases; ++i) {
    text += fmt::format("internal s{0} -> ({1}) c{0} | (1 - {1}) r{0}; call c{0} -> {2}; return r{0} -> {2};\n", i,
                        i < phases / 2 ? "2/5" : "3/5",
                        fmt::format("(1/3) s{} | (2/3) s{}", (i + 1) % phases, (7 * i + 2) % phases));
  }
  return text;
}

void run_temporal() {
  const std::vector<std::string> backward{"backward"}, both{"backward", "automaton"};
  formulas("responses", {2, 3, 4, 5}, both,
           [](long n) { return repeated(n, "G ([serve| job == {0}] --> F [serve| job == {1}])", " And "); });
  formulas("nested untils", {4, 8, 16}, both, [](long n) { return repeated(n, "[serve| job <= {0}] U ") + "obs"; });
  formulas("nexts", {4, 8, 16}, both, [](long n) { return repeated(n, "N ") + "call"; });
  formulas("contracts", {4, 8, 16, 32}, backward,
           [](long n) { return repeated(n, "G (call --> ~ XNu [serve| job == {0}])", " And "); });
  formulas("callers", {2, 4, 8, 16}, backward, [](long n) { return "F (" + repeated(n, "Nc ") + "serve)"; });
  formulas("callers of futures", {1, 2, 3, 4}, backward, [](long n) { return "F " + repeated(n, "Nc Na ") + "serve"; });
  family("determinised", {4, 8, 12}, [](long size) -> std::vector<std::string> {
    return {"check", example("coordination.pomc"), "--automaton", write_model("delay.hoa", delayed_failure(size))};
  });
  family("counter phases", {10, 20, 40, 80}, [](long size) -> std::vector<std::string> {
    return {"check", write_model("counter.pvpa", balanced_counter(size)), "--qualitative", "--automaton",
            example("repeatedly-bounded.vpa")};
  });
}

const Suite temporal("temporal", run_temporal);

}  // namespace
}  // namespace surely::bench
