// A certificate: a question, the answer that is claimed, and every hint that checking it needs. It holds no equations;
// the checker makes those from the model. docs/certificates.md describes the text.
#pragma once

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>

#include "models/forms/choices/choice_witness.hpp"
#include "models/forms/decisions/optimality.hpp"
#include "models/forms/decisions/scheduler.hpp"
#include "models/forms/equations/distribution.hpp"
#include "models/forms/equations/witness.hpp"
#include "models/logic/model.hpp"

namespace surely::proofs {

// The certificate is malformed, or proves less than it claims.
class Rejected : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline void require(bool condition, const char* otherwise) {
  if (!condition) throw Rejected(otherwise);
}

using Assignment = std::map<std::string, Rational>;

struct Question {
  std::string command;
  int digits = 12;
  bool exact = false;
  Assignment settings = {};
  std::optional<Threshold> threshold = {}, time_threshold = {}, terminating_time_threshold = {};

  // Each is empty if it is not asked. A `check` with neither formula nor automaton is about the model's own formula.
  std::string expression = {}, formula = {}, automaton = {};
  bool through_automaton = false, qualitative = false;
  bool past = false;  // `regions` asks about finite expected time, not almost-sure termination

  std::string moments = {}, within = {}, quantile = {};  // numbers; see DistributionQuestion
  bool tail = false;
  std::string outcomes = {};  // a number, unless it is the usual one

  std::optional<Rational> bound = {};  // only for a program with delays; of a curve, the bound on the running time
  bool words = false, angelic = false, ignore_waits = false;
  bool normalise = false;  // only for a grammar

  bool is_survey() const { return command == "curve" || command == "regions"; }
  // The question at one point of a survey. The point of a curve has the one coordinate "t".
  Question at(const Assignment& point) const;
};

struct Claim {
  std::string key;                 // the field of the answer; "outcome:3" for a value of a posterior
  std::vector<std::string> value;  // "yes", "no", "infinite", or two decimal bounds
  bool operator==(const Claim&) const = default;
};

// A part of a text, which it keeps alive.
struct Excerpt {
  std::shared_ptr<const std::string> whole;
  std::string_view text;

  static Excerpt of(std::string text);
  std::size_t find(std::string_view part) const;  // or npos; faster than that of string_view
};

struct Proof {
  Version version = latest_version;  // of the certificate: its steps follow that version's numbering
  Assignment point;                  // within a survey
  std::vector<Claim> claims;

  std::optional<TailBound> tail;  // which the steps are to prove

  Precision precision = 0;  // at which the steps can be checked
  Excerpt steps;            // they are most of a certificate, so they stay text until each is checked
  Excerpt product_steps;    // about the product with an automaton, if that is a second system

  std::vector<ChoiceWitness> optima;  // in place of steps, for a program with choices

  // In place of both, for an infinite program: the size of its finite part, and a proof about each closure of that.
  Index reach = 0;
  std::vector<Rational> supermartingale;
  std::vector<Proof> closures;

  std::optional<delays::Scheduler> scheduler;
  std::optional<delays::Optimality> optimality;  // absent if the scheduler is only evaluated
};

struct Certificate {
  std::string model;  // its fingerprint
  Question question;
  std::vector<Proof> proofs;                  // one, or in a survey one for each sample
  std::vector<std::array<Proof, 2>> changes;  // two close points of a survey that have different answers
  Index skipped_samples = 0, skipped_changes = 0;
};

// It tells a mix-up of files from a false proof. Soundness does not rest on it.
std::string fingerprint(const Source& model);
bool has_fingerprint(const Source& model,
                     const std::string& wanted);  // or had, before an editor changed its last line end

Excerpt text_of(const Witnesses& steps, const System& system);
std::string text_of(const Certificate& certificate);
Certificate read_certificate(std::string text);  // throws Rejected; see StepReader for the steps

}  // namespace surely::proofs
