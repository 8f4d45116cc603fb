// The C++ interface of surely: load a model, ask a question, read the proved answer. docs/api.md is its manual.
// Later versions may add members at the end of a struct and values to an enumeration, but change none.
#pragma once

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

struct Options {
  int digits = 12;
  bool exact = false;     // also prove exact values
  std::string threshold;  // such as ">= 1/2"; adds the verdict "threshold", about the probability
  bool angelic = false;   // for a deadline: the greatest probability in place of the least
};

// The names of its fields are those of the command's JSON. A name that it lacks is an Error.
class Answer {
 public:
  Verdict verdict(const std::string& name) const;
  Number number(const std::string& name) const;

 private:
  friend class Model;
  Answer() = default;

  std::map<std::string, Verdict> verdicts_;
  std::map<std::string, Number> numbers_;
};

// Copies share one model, which only one thread at a time may use.
class Model {
 public:
  using Values = std::map<std::string, std::string>;  // as --set gives them, such as {{"p", "2/3"}}

  static Model from_file(const std::string& path, const Values& values = {});
  static Model from_text(const std::string& text, const Values& values = {});

  // For a recursive model.
  Answer termination(const Options& options = {}) const;
  Answer check(const std::string& formula, const Options& options = {}) const;

  // For a program with delays. The bound is a number such as "20" or "35/2".
  Answer deadline(const std::string& bound, const Options& options = {}) const;

  std::vector<std::string> warnings() const;  // about the text, from loading it and from the questions so far

 private:
  struct State;
  explicit Model(std::shared_ptr<const State> state);

  std::shared_ptr<const State> state_;
};

}  // namespace surely::api
