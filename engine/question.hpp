// All that can be asked. Each command is one type here, and has one result in answer.hpp.
#pragma once

#include <array>
#include <variant>

#include "engine/model.hpp"
#include "models/forms/decisions/scheduler.hpp"
#include "models/forms/equations/distribution.hpp"

namespace surely::engine {

// Does a recursive model stop, and how soon?
struct Termination {
  std::optional<Threshold> threshold = {}, time_threshold = {}, terminating_time_threshold = {};
  DistributionQuestion distribution = {};
  bool is_angelic = false;  // the choices of a program help it to end
};

// The distribution of an expression when the program returns.
struct Posterior {
  SharedSource expression;
  Index outcomes = Unfolder::Aim().outcomes;  // how many to list, of infinitely many
};

// The probability of a temporal property. With neither formula nor automaton, the model's header says what is asked.
struct Check {
  SharedSource formula = {}, automaton = {};
  std::optional<Threshold> threshold = {};
  std::optional<bool> is_quantitative = {};  // otherwise the two verdicts suffice
  bool through_automaton = false;            // an LTL formula is made into one
};

// The probability that a program with delays ends within a total time.
struct Deadline {
  Rational bound;
  delays::Adversary adversary = {};
  std::optional<Threshold> threshold = {};
  bool counts_waits = true;
  bool lists_words = false;
  std::optional<delays::Scheduler> under = {};  // to evaluate, in place of the optimal one
};

// The same as a function of the total time, from a bound on the running time on.
struct Curve {
  Rational running_bound;
  delays::Adversary adversary = {};
  std::optional<Rational> at = {};
};

// How an answer depends on the parameters.
struct Regions {
  std::optional<Threshold> threshold = {};
  std::optional<Assignment> at = {};  // the name of a lone parameter may be empty

  // For a recursive model. Without a threshold, it asks about almost-sure termination or finite expected time.
  std::vector<SharedSource> ranges = {};  // such as "p in [0, 1]"
  bool is_about_time = false;

  // For a program with delays, which needs the bound.
  std::optional<Rational> bound = {};
  delays::Adversary adversary = {};
  bool counts_waits = true;

  std::optional<double> effort = {};      // very roughly the seconds after which boxes replace exact cells
  std::optional<std::size_t> boxes = {};  // how many are then tested
};

// An estimate from random runs. It proves nothing.
struct Simulation {
  std::uint64_t runs = 10'000, seed = 1, max_steps = 10'000;

  // For a program with delays.
  std::optional<Rational> bound = {};
  std::optional<delays::Scheduler> under = {};  // without one, a fair coin makes each choice
  bool counts_waits = true;
};

// A recursive model in another language.
struct Conversion {
  enum class Format { equations, smtlib, tree_stack } format = Format::equations;

  static constexpr std::array names{"equations", "smt2", "tree-stack"};
  static Conversion to(std::string_view name);
  const char* name() const { return names.at(static_cast<std::size_t>(format)); }
};

// The real roots of an exponential polynomial, which is the model's text.
struct Roots {
  std::optional<Rational> from = {}, to = {};
};

// Whether an SMT-LIB script, which is the model's text, is satisfiable.
struct Decision {
  bool eliminates = false, gives_values = false;
};

// What the answer must hold besides its findings. Each costs time.
struct Extras {
  bool certificate = false;
  bool proof = false;     // the certificate, and all that the checker derives from it
  bool plot = false;      // the geometry of regions, or the outline of a time
  bool residual = false;  // a question that stays undecided, for another tool
};

using Query =
    std::variant<Termination, Posterior, Check, Deadline, Curve, Regions, Simulation, Conversion, Roots, Decision>;

struct Question {
  static constexpr int max_digits = 1'000'000;

  std::shared_ptr<const Model> model;
  Query query;
  int digits = 12;
  bool exact = false;
  Extras extras = {};
};

}  // namespace surely::engine
