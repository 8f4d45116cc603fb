#include "proofs/checker/verify.hpp"

#include <fmt/core.h>

#include "models/languages/registry.hpp"
#include "proofs/checker/deadline.hpp"
#include "proofs/checker/question.hpp"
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

Verified checked(const SharedSource& model, const Question& question, const Proof& proof,
                 const std::optional<Rational>& running_bound) {
  require(question.tail || !proof.tail, "it has a tail bound that its question does not ask for");
  Verified answer;
  try {
    answer = question.command == "deadline" ? check_deadline(model, question, proof, running_bound)
                                            : check_recursive(model, question, proof);
  } catch (const InputError& error) {
    throw Rejected(fmt::format("its question does not fit the model: {}", error.what()));
  } catch (const std::logic_error& broken) {
    // The algebra guards its own preconditions, and here the certificate supplies the operands.
    throw Rejected(fmt::format("its hints break a rule of the arithmetic: {}", broken.what()));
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

const char* verdict_key(const Question& survey) {
  if (survey.threshold) return "threshold";
  return survey.bound ? nullptr : survey.past ? "past" : "ast";
}

Verified verify(const SharedSource& model, const Question& survey, const Proof& sample) {
  Verified answer = checked(model, survey.at(sample.point), sample, survey.bound);
  require(!survey.bound || sample.optimality, "the scheduler of a sample is not proved optimal");
  require(!verdict_key(survey) || answer.findings.verdict(verdict_key(survey)) != Verdict::undecided,
          "a sample is undecided");
  return answer;
}

bool shows_change(const SharedSource& model, const Question& survey, const std::array<Proof, 2>& sides) {
  require(sides[0].point.size() == 1 && sides[0].point < sides[1].point,
          "a change lies between two ascending values of one parameter");
  const Verified below = verify(model, survey, sides[0]), above = verify(model, survey, sides[1]);
  if (const char* key = verdict_key(survey)) return below.findings.verdict(key) != above.findings.verdict(key);
  return below.delayed->differs_from(*sides[1].scheduler) && above.delayed->differs_from(*sides[0].scheduler);
}

std::vector<Verified> verify(const SharedSource& model, const Certificate& certificate) {
  const Language& language = language_of(*model);
  if (language.expand) language.expand(*model);
  require(has_fingerprint(*model, certificate.model),
          "it was made for another model, or the model has changed; comments and spaces count");
  require_own_question(certificate, language);

  const Question& question = certificate.question;
  if (!question.is_survey()) return {checked(model, question, certificate.proofs[0], question.bound)};
  std::vector<Verified> answers;
  for (const Proof& sample : certificate.proofs) answers.push_back(verify(model, question, sample));
  for (const auto& sides : certificate.changes)
    require(shows_change(model, question, sides), "the answer is not shown to change where it says");
  return answers;
}

}  // namespace surely::proofs
