// The suites "algebra": hard roots and classic sentences; "cad": growth and threads; "exact": exact values of models;
// and "qepcad": decide beside QEPCAD B.
#include <fmt/core.h>

#include <array>
#include <cstdio>
#include <random>

#include "tests/bench/bench.hpp"
#include "tests/kit/sentences.hpp"

namespace surely::bench {
namespace {

constexpr int time_limit = 5;  // seconds for each sentence, on both sides
constexpr unsigned sentences_per_shape = 20;

// Each side reports its own time after start-up. An unsolved sentence counts as the limit.
struct Attempt {
  std::optional<bool> truth;
  double seconds = time_limit;
};

Attempt ask_surely(const std::string& script) {
  const Measurement run =
      measure({"decide", write_model("sentence.smt2", script), "--timeout", std::to_string(time_limit)});
  if (run.status != 0) return {};
  Attempt attempt{run.answer.at("result") == "sat", 0};
  for (const auto& seconds : run.answer.at("stats").at("seconds")) attempt.seconds += seconds.get<double>();
  return attempt;
}

Attempt ask_qepcad(const std::string& script) {
  const std::string command =
      fmt::format("qepcad -noecho -t {} +N20000000 < '{}' 2>&1", time_limit, write_model("sentence.txt", script));
  std::string output;
  if (FILE* pipe = popen(command.c_str(), "r")) {
    for (int c = 0; (c = std::fgetc(pipe)) != EOF;) output += static_cast<char>(c);
    pclose(pipe);
  }
  const std::string label = "after the initialization:";
  const std::size_t time = output.find(label);
  if (time == std::string::npos) return {};
  const auto truth = testing::qepcad_verdict(output);
  return {truth, std::stod(output.substr(time + label.size())) / 1000};
}

struct Tally {
  int sentences = 0, truths = 0, disagreements = 0;
  std::array<int, 2> solved{};
  std::array<double, 2> seconds{}, seconds_on_common{};

  void add(const std::array<Attempt, 2>& attempts) {
    const bool common = attempts[0].truth && attempts[1].truth;
    ++sentences;
    truths += attempts[0].truth.value_or(false);
    disagreements += common && attempts[0].truth != attempts[1].truth;
    for (std::size_t side = 0; side < 2; ++side) {
      solved[side] += attempts[side].truth.has_value();
      seconds[side] += attempts[side].seconds;
      if (common) seconds_on_common[side] += attempts[side].seconds;
    }
  }

  void print(const std::string& name) const {
    fmt::print("{:<33} {:>5} {:>5} {:>8} {:>7} /{:>4} {:>9.3f} /{:>8.3f} {:>9.3f} /{:>8.3f}\n", name, sentences, truths,
               disagreements, solved[0], solved[1], seconds[0], seconds[1], seconds_on_common[0], seconds_on_common[1]);
  }
};

const Suite beside_qepcad("qepcad", [] {
  fmt::print("{:<33} {:>5} {:>5} {:>8} {:>13} {:>19} {:>19}\n", "surely / QEPCAD B", "count", "true", "disagree",
             "solved", "seconds", "where both solve");
  Tally total;
  unsigned seed = 0;
  for (const testing::SentenceShape shape :
       {testing::SentenceShape{2, 3, 4, 4}, {2, 5, 4, 5}, {3, 2, 4, 4}, {3, 3, 3, 4}, {4, 2, 3, 4}, {4, 2, 4, 3}}) {
    Tally tally;
    for (unsigned i = 0; i < sentences_per_shape; ++i) {
      const testing::Sentence sentence = testing::SentenceMaker(++seed, shape).sentence();
      const std::array attempts{ask_surely(sentence.smtlib), ask_qepcad(sentence.qepcad)};
      tally.add(attempts);
      total.add(attempts);
    }
    tally.print(fmt::format("{} variables, degree {}, {} atoms", shape.variables, shape.degree, shape.atoms));
  }
  total.print("all");
});

const Suite algebra("algebra", [] {
  for (const char* expression : {"exp(x) - 1 - x", "exp(2*x) - 2*e*x", "exp(x) - e*x + 1e-40", "exp(x) - e*x - 1e-40",
                                 "(exp(x) - 3*x)^2 * (x^2 - 2)", "exp(x) - x^100", "exp(x/3) - 2"}) {
    print_row(fmt::format("roots {}", expression), measure({"roots", expression, "--digits", "30"}));
  }
  for (const std::string name : {"motzkin.smt2", "tangent.smt2", "nullified.smt2"}) {
    print_row("decide " + name, measure({"decide", example(name)}));
  }
  for (const std::string name : {"extinction.smt2", "quadratic.smt2"}) {
    print_row("decide --eliminate " + name, measure({"decide", example(name), "--eliminate"}));
  }
});

using Words = std::vector<std::string>;

// Seeded ellipses, one on each line, around points of the unit square.
std::string ellipses(long count) {
  std::mt19937 random(1);
  const auto square = [&](const char* variable) {
    const auto weight = 1 + random() % 4, centre = random() % 101;
    return fmt::format("(* {} (^ (- {} (/ {} 100)) 2))", weight, variable, centre);
  };
  std::string text;
  for (long i = 0; i < count; ++i) {
    const std::string across = square("x"), along = square("y");
    text += fmt::format("(<= (+ {} {}) {})\n", across, along, 1 + random() % 3);
  }
  return text;
}

// No ellipse reaches so far out, so every cell is lifted.
Words far_point(long count) {
  return {"decide", write_model("far.smt2", fmt::format("(declare-const x Real) (declare-const y Real)\n"
                                                        "(assert (or {})) (assert (>= (+ (* x x) (* y y)) 16))",
                                                        ellipses(count)))};
}

Words shadow(long count) {
  const std::string text = fmt::format("(declare-const x Real) (assert (exists ((y Real)) (and {})))", ellipses(count));
  return {"decide", write_model("shadow.smt2", text), "--eliminate"};
}

const Suite cad("cad", [] {
  family("decide, ellipses", {4, 12, 40}, far_point);
  family("eliminate, ellipses", {4, 12, 40}, shadow);
  compare_threads("decide, ellipses 40", far_point(40));
  compare_threads("eliminate, ellipses 40", shadow(40));
});

const Suite exact("exact", [] {
  const std::vector<Words> questions{{"termination", "branching.pomc"},
                                     {"termination", "walk.ptsv", "--set", "p=2/3"},
                                     {"termination", "phases.ptsv"},
                                     {"termination", "wrappers.ptsv"},
                                     {"termination", "coordination.pomc"},
                                     {"posterior", "nand.pomc", "--of", "value"},
                                     {"check", "nand.pomc", "--formula", "F (ret And main And value)"},
                                     {"deadline", "hare.ppd", "--bound", "20"}};
  for (Words words : questions) {
    const std::string name = words[0] + " " + words[1];
    words[1] = example(words[1]);
    const double enclosing = measure(words).seconds;
    words.emplace_back("--exact");
    const Measurement run = measure(words);
    print_row(name + " --exact", run, fmt::format("x{:.1f} the time without", run.seconds / enclosing));
  }
});

}  // namespace
}  // namespace surely::bench
