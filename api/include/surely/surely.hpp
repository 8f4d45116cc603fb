// The C++ interface of surely: load a model, ask a question, read the proved answer. docs/api.md is its manual.
// Later versions may add members at the end of a struct and values to an enumeration, but change none.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace surely::api {

std::string version();

// The only exception that this interface throws, std::bad_alloc aside.
class Error : public std::runtime_error {
 public:
  enum class Kind { input, limit, internal };

  Error(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}
  Kind kind() const noexcept { return kind_; }

 private:
  Kind kind_;
};

enum class Verdict { no, yes, undecided };  // the first two are proved

struct Number {
  enum class Kind { unknown, enclosed, exact, infinite };

  Kind kind = Kind::unknown;
  std::string lower, upper;                     // decimal bounds, rounded outward, if it is enclosed or exact
  std::string exact;                            // as SymPy reads it, where such a form exists
  std::vector<std::string> minimal_polynomial;  // of an irrational algebraic number, constant term first
};

// Each means what the option of that name means on the command line. A question ignores those that it does not take.
// Numbers are given as text, such as "35/2", so that they are exact.
struct Options {
  int digits = 12;
  bool exact = false;     // also prove exact values
  std::string threshold;  // such as ">= 1/2"; adds the verdict "threshold", about the probability
  bool angelic = false;   // with the choice []: the greatest probability in place of the least

  std::string time_threshold = {}, terminating_time_threshold = {};
  bool qualitative = false;
  bool words = false, ignore_waits = false, list_words = false;  // `words` is the class of schedulers
  std::string under = {};                                        // a word, or the text of an exported scheduler
  std::string bound = {};                                        // for the regions or a simulation of delays
  bool past = false;                                             // regions of finite expected time
  std::map<std::string, std::string> at = {};                    // a curve's time is called "t"
  std::uint64_t runs = 10'000, seed = 1, max_steps = 10'000;
  bool eliminate = false, model = false;

  bool certificate = false, proof = false, plot = false;  // what the answer must be able to give

  // At a limit, or once `cancel` gives true, the question stops, and its answer holds what is proved by then.
  // Both functions are called every few milliseconds, on another thread, and must not throw.
  double timeout = 0, memory = 0;  // seconds, and megabytes of the whole process; 0 for none
  std::function<bool()> cancel = {};
  std::function<void(const std::string& phase, std::size_t count)> progress = {};

  unsigned moments = 0;  // these four ask about the distribution of the time
  std::string within = {}, quantile = {};
  bool tail = false;
  unsigned outcomes = 20;  // of a posterior with infinitely many values
};

// The names of its fields are those of the command's JSON. A name that it lacks is an Error, unless it was stopped.
class Answer {
 public:
  Verdict verdict(const std::string& name) const;
  Number number(const std::string& name) const;                // "outcome:3" for a value of a posterior
  std::vector<Number> numbers(const std::string& name) const;  // "moments", "roots", "switches" or "boundaries"
  std::vector<std::string> names() const;                      // of its verdicts and single numbers

  bool is_complete() const;     // nothing that was asked is left open
  std::string stopped() const;  // why it ended early, or ""
  std::vector<std::string> warnings() const;

  // The whole answer, as the command line prints or writes it.
  std::string json() const;
  std::string text() const;
  std::string certificate() const;
  std::string proof(bool is_fragment = false) const;
  std::string plot() const;
  std::string scheduler() const;

 private:
  friend class Model;
  struct State;
  explicit Answer(std::shared_ptr<const State> state);

  std::shared_ptr<const State> state_;
};

// Copies share one model, which only one thread at a time may use.
class Model {
 public:
  using Values = std::map<std::string, std::string>;  // as --set gives them, such as {{"p", "2/3"}}

  // Weights::normalised is --normalise, for a grammar.
  enum class Weights { as_written, normalised };

  // These parse a model whose parameters all have values.
  static Model from_file(const std::string& path, const Values& values = {}, Weights weights = Weights::as_written);
  static Model from_text(const std::string& text, const Values& values = {}, Weights weights = Weights::as_written);
  // These leave the parsing to the question: for `regions`, `roots` and `decide`.
  static Model unparsed_file(const std::string& path, const Values& values = {});
  static Model unparsed_text(const std::string& text, const Values& values = {});

  // For a recursive model.
  Answer termination(const Options& options = {}) const;
  Answer posterior(const std::string& expression, const Options& options = {}) const;
  Answer check(const std::string& formula, const Options& options = {}) const;
  Answer check_automaton(const std::string& text, const Options& options = {}) const;
  Answer convert(const std::string& format, const Options& options = {}) const;  // the answer's text() is the file

  // For a program with delays.
  Answer deadline(const std::string& bound, const Options& options = {}) const;
  Answer curve(const std::string& running_bound, const Options& options = {}) const;

  // For either. A recursive model needs ranges such as "p in [0, 1]", unless it declares them.
  Answer regions(const std::vector<std::string>& ranges = {}, const Options& options = {}) const;
  Answer simulate(const Options& options = {}) const;
  Answer verify(const std::string& certificate) const;  // one that is refused is an Error of the kind `input`

  // For the text of an exponential polynomial in x, and for an SMT-LIB script, whose verdict is called "satisfiable".
  Answer roots(const std::string& from = "", const std::string& to = "", const Options& options = {}) const;
  Answer decide(const Options& options = {}) const;

  std::vector<std::string> warnings() const;  // about the text, from loading it and from the questions so far

 private:
  struct State;
  explicit Model(std::shared_ptr<const State> state);

  std::shared_ptr<const State> state_;
};

}  // namespace surely::api
