#include "proofs/checker/verify.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/languages/miniprob/includes.hpp"
#include "models/languages/registry.hpp"
#include "proofs/checker/deadline.hpp"
#include "proofs/checker/recursive.hpp"

namespace surely::proofs {
namespace {

// Whether the decimal is proved to be an upper or a lower bound of the number.
bool is_bound(const std::string& decimal, const Number& number, bool up) {
  const Enclosure& enclosure = *enclosure_of(number);
  if (const auto bound = Rational::parse(decimal)) {
    const auto* exact = std::get_if<Exact>(&number);
    if (exact && exact->rational) return up ? *exact->rational <= *bound : *exact->rational >= *bound;
    return up ? enclosure.upper <= *bound : enclosure.lower >= *bound;
  }
  Ball bound(0, 4 * std::ssize(decimal) + 128);  // its exponent is too large for a fraction
  return decimal.find_first_not_of("0123456789.e+-") == std::string::npos &&
         arb_set_str(bound.get(), decimal.c_str(), bound.precision()) == 0 &&
         (up ? enclosure.upper <= bound.lower() : enclosure.lower >= bound.upper());
}

bool follows(const Claim& claim, const Finding& finding) {
  if (const auto* verdict = std::get_if<Verdict>(&finding.value))
    return claim.value.size() == 1 && claim.value[0] == name_of(*verdict);
  const auto& number = std::get<Number>(finding.value);
  if (claim.value.size() == 1) return claim.value[0] == "infinite" && std::holds_alternative<Infinite>(number);
  return enclosure_of(number) && is_bound(claim.value[0], number, false) && is_bound(claim.value[1], number, true);
}

Answer checked(const SharedSource& model, const Question& question, const Proof& proof,
               const std::optional<Rational>& running_bound) {
  Answer answer;
  try {
    answer = question.command == "deadline" ? check_deadline(model, question, proof, running_bound)
                                            : check_recursive(model, question, proof);
  } catch (const InputError& error) {
    throw Rejected(fmt::format("its question does not fit the model: {}", error.what()));
  }
  std::map<std::string_view, const Finding*> findings;
  for (const Finding& finding : answer.findings) findings[finding.key] = &finding;
  for (const Claim& claim : proof.claims) {
    if (!findings.contains(claim.key) || !follows(claim, *findings[claim.key]))
      throw Rejected(fmt::format("its claim about '{}' does not follow from its steps", claim.key));
  }
  return answer;
}

}  // namespace

const Finding* Answer::find(std::string_view key) const {
  const auto found = std::ranges::find(findings, key, &Finding::key);
  return found == findings.end() ? nullptr : &*found;
}

Verdict Answer::verdict(std::string_view key) const {
  return find(key) ? std::get<Verdict>(find(key)->value) : Verdict::undecided;
}

const char* verdict_key(const Question& survey) {
  if (survey.threshold) return "threshold";
  return survey.bound ? nullptr : survey.past ? "past" : "ast";
}

Answer verify(const SharedSource& model, const Question& survey, const Proof& sample) {
  Answer answer = checked(model, survey.at(sample.point), sample, survey.bound);
  require(!survey.bound || sample.optimality, "the scheduler of a sample is not proved optimal");
  require(!verdict_key(survey) || answer.verdict(verdict_key(survey)) != Verdict::undecided, "a sample is undecided");
  return answer;
}

bool shows_change(const SharedSource& model, const Question& survey, const std::array<Proof, 2>& sides) {
  const Assignment &from = sides[0].point, &to = sides[1].point;
  require(from.size() == 1 && to.size() == 1 && from.begin()->first == to.begin()->first &&
              from.begin()->second < to.begin()->second,
          "a change lies between two ascending values of one parameter");
  const Answer below = verify(model, survey, sides[0]), above = verify(model, survey, sides[1]);
  if (const char* key = verdict_key(survey)) return below.verdict(key) != above.verdict(key);
  return below.delayed->differs_from(*sides[1].scheduler) && above.delayed->differs_from(*sides[0].scheduler);
}

std::vector<Answer> verify(const SharedSource& model, const Certificate& certificate) {
  if (language_of(*model) == Language::miniprob) miniprob::expand_includes(*model);
  require(has_fingerprint(*model, certificate.model),
          "it was made for another model, or the model has changed; comments and spaces count");
  const Question& question = certificate.question;
  if (!question.is_survey()) {
    require(certificate.proofs.size() == 1 && certificate.proofs[0].point.empty() && certificate.changes.empty(),
            "its question needs exactly one proof");
    return {checked(model, question, certificate.proofs[0], question.bound)};
  }
  require(!certificate.proofs.empty() || certificate.skipped_samples > 0, "it has no sample");
  std::vector<Answer> answers;
  for (const Proof& sample : certificate.proofs) answers.push_back(verify(model, question, sample));
  for (const auto& sides : certificate.changes)
    require(shows_change(model, question, sides), "the answer is not shown to change where it says");
  return answers;
}

}  // namespace surely::proofs
