// What a question gives: all that any rendering needs, as values. No part of it refers to a solver.
#pragma once

#include "engine/question.hpp"
#include "models/forms/regions.hpp"
#include "models/languages/ppd/simulator.hpp"
#include "models/languages/smtlib/script.hpp"
#include "models/logic/estimate.hpp"
#include "models/logic/temporal/verification.hpp"
#include "proofs/checker/verify.hpp"

namespace surely::engine {

using proofs::Finding;
using proofs::Findings;

struct TerminationResult {
  // For a plot. The probability of having terminated is y from the time x on; the last point only ends the picture.
  struct Outline {
    std::string model;
    std::vector<regions::Outline::Vertex> points;
  };
  std::optional<Outline> outline = {};
  std::optional<Strategy> scheduler = {};
};

struct PosteriorResult {
  std::string expression;
};

struct CheckResult {
  std::string property;
  std::vector<PathStep> failing_path = {};
};

// What gives a scheduler its meaning.
struct Runs {
  std::shared_ptr<const delays::Program> program;
  std::shared_ptr<const delays::DecisionGraph> graph;
};

struct DeadlineResult {
  // A word with the columns of Xu and Deng's Tables 3 and 4.
  struct Word {
    struct Paths {
      Integer count;
      Rational without_waits;
      Number in_time;
      Expr exact;
    };
    delays::Word letters;
    bool is_optimal;
    Number probability;
    Paths ending, violating;
  };

  Deadline asked;
  Runs runs;
  delays::Scheduler scheduler;
  std::optional<std::vector<Word>> words = {};
};

struct CurveResult {
  // From `from` to `to`, both included, the scheduler is optimal.
  struct Segment {
    Number from, to;  // the last ends at infinity
    delays::Scheduler scheduler;
    Expr function;                              // of t
    std::function<double(double)> approximate;  // for drawing
  };
  struct At {
    std::size_t segment;
    Number probability;
  };

  Curve asked;
  Runs runs;
  std::vector<Segment> segments = {};
  std::optional<At> at = {};

  bool is_whole() const { return !segments.empty() && std::holds_alternative<Infinite>(segments.back().to); }
};

struct RegionsResult {
  struct Optimum {
    delays::Scheduler scheduler;
    Expr function, approximate;
  };
  struct At {
    regions::Point point;
    std::size_t region;
    std::optional<Number> probability = {};  // unless the point is invalid or undecided
    std::optional<delays::Scheduler> scheduler = {};
  };
  struct Geometry {
    regions::Outline outline;
    std::vector<std::vector<regions::Outline::Vertex>> heights = {};  // the probability, along a lone parameter
  };

  Regions asked;
  std::vector<ParameterRange> parameters;
  std::shared_ptr<const delays::Program> program;  // null for a recursive model
  regions::Decomposition decomposition;
  std::map<regions::Label, Optimum> optima = {};  // of the regions that differ by their scheduler
  std::optional<At> at = {};
  std::optional<Geometry> geometry = {};
};

struct SimulationResult {
  Simulation asked;
  std::variant<Estimate, delays::Tally> counts;
  std::shared_ptr<const delays::Program> program = {};
};

struct ConversionResult {
  Conversion asked;
  std::string language, text;
};

struct RootsResult {
  struct Root {
    Number value;
    int multiplicity;
  };

  Roots asked;
  std::vector<Root> roots = {};  // ascending
};

struct DecisionResult {
  Verdict is_satisfiable = Verdict::undecided;
  smt::Vocabulary vocabulary = {};
  std::optional<cad::Formula> equivalent = {};                          // without quantifiers
  std::optional<std::vector<std::pair<Variable, Number>>> values = {};  // a Boolean is true where it is positive
};

struct Evidence {
  SharedSource model;
  proofs::Certificate certificate;
  std::vector<std::string> gaps;                // what the answer holds, and the certificate does not prove
  std::vector<proofs::Verified> verified = {};  // by proof, if a written one is wanted
};

struct ResidualQuestion {
  std::string script, meaning;  // SMT-LIB, and what `sat` says
};

struct Answer {
  int digits = 12;
  bool exact = false;
  Findings findings = {};
  std::variant<std::monostate, TerminationResult, PosteriorResult, CheckResult, DeadlineResult, CurveResult,
               RegionsResult, SimulationResult, ConversionResult, RootsResult, DecisionResult>
      result = {};

  std::optional<Argument> argument = {};  // for a program over unbounded data
  std::optional<Evidence> evidence = {};
  std::optional<ResidualQuestion> residual = {};
  bool is_open = false;                     // more is left undecided than the findings show
  std::optional<std::string> stopped = {};  // why the work ended early; the rest is what was proved by then

  bool falls_short(const Finding& finding) const;  // it is undecided, or lacks digits or a wanted exact value
  bool is_complete() const;
};

}  // namespace surely::engine
