#include "proofs/checker/question.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/languages/registry.hpp"
#include "proofs/certificate/format.hpp"

namespace surely::proofs {
namespace {

using FieldNames = std::vector<std::string_view>;

FieldNames fields_given(const Question& question) {
  FieldNames given;
  if (question.bound) given.emplace_back("bound");
  for (const auto& option : format::options_of(question)) given.push_back(option.first);
  return given;
}

FieldNames fields_taken(const Question& question) {
  const std::string& command = question.command;
  if (command == "termination")
    return {"exact",    "threshold", "time-threshold", "terminating-time-threshold", "moments", "within",
            "quantile", "tail",      "angelic"};
  if (command == "posterior") return {"exact", "of", "outcomes"};
  if (command == "check") {
    const std::string_view property = question.automaton.empty() ? "formula" : "automaton";
    if (question.qualitative) return {property, "through-automaton", "qualitative"};
    return {property, "through-automaton", "exact", "threshold"};
  }

  if (command == "deadline") return {"bound", "words", "angelic", "ignore-waits", "exact", "threshold"};
  if (command == "curve") return {"bound", "words", "angelic"};
  require(command == "regions", "its question is no command");
  if (question.bound) return {"bound", "words", "angelic", "ignore-waits", "threshold"};
  return {question.past ? "past" : "threshold"};
}

void require_one_proof(const Certificate& certificate) {
  require(certificate.proofs.size() == 1 && certificate.proofs[0].point.empty() && certificate.changes.empty() &&
              certificate.skipped_samples == 0 && certificate.skipped_changes == 0,
          "its question needs exactly one proof");
  require(!certificate.question.angelic || !certificate.question.bound || certificate.proofs[0].optimality,
          "its question asks for the greatest probability, and it only evaluates a scheduler");
}

void require_samples(const Certificate& certificate) {
  require(!certificate.proofs.empty() || certificate.skipped_samples > 0, "it has no sample");

  const Assignment* first = nullptr;
  const auto require_like_first = [&](const Proof& proof) {
    if (!first) first = &proof.point;
    require(!first->empty() && keys_of(*first) == keys_of(proof.point),
            "every sample of its question must give values to the same parameters");
  };
  std::ranges::for_each(certificate.proofs, require_like_first);
  for (const auto& sides : certificate.changes) std::ranges::for_each(sides, require_like_first);
}

}  // namespace

void require_own_question(const Certificate& certificate, const Language& language) {
  const Question& question = certificate.question;
  FieldNames taken = fields_taken(question);
  if (&language == &pcfg_language) taken.emplace_back("normalise");
  for (const std::string_view field : fields_given(question)) {
    if (std::ranges::count(taken, field) == 0)
      throw Rejected(
          fmt::format("its question has '{}', which is no part of this {} question", field, question.command));
  }

  // A bound is what tells a question about delays from one about a recursive model.
  const bool needs_bound = std::ranges::count(taken, "bound") > 0;
  require(!needs_bound || (question.bound && question.bound->sign() >= 0),
          "its question lacks a bound, or has a negative one");
  require(needs_bound || language.load, "its question is about a recursive model, and the model is none");

  question.is_survey() ? require_samples(certificate) : require_one_proof(certificate);
}

}  // namespace surely::proofs
