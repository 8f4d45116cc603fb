// A program over unbounded data: the whole of it, with or without choices, or the closures of a finite part.
#include "proofs/certificate/distribution.hpp"
#include "proofs/certificate/words.hpp"
#include "proofs/checker/adversary.hpp"
#include "proofs/checker/recursive.hpp"
#include "proofs/checker/truncation.hpp"

namespace surely::proofs {
namespace {

Verified check_unfolding(const std::shared_ptr<const RecursiveModel>& model, const Unfolding& unfolding,
                         const Question& question, const Proof& proof) {
  if (!unfolding.has_choices) {
    Verified answer = check_equations(model, equations_of(unfolding), question, proof);
    if (!unfolding.has_mean) answer.findings.back() = {"mean", Unknown{}};
    return answer;
  }

  require(distribution_question(question).is_empty() && !question.terminating_time_threshold && !proof.tail,
          "its question is not one about a program with choices");
  std::size_t used = 0;
  const auto next = [&](const ChoiceSystem& /*system*/, const std::optional<Threshold>& /*threshold*/) {
    require(used < proof.optima.size(), "an optimum is missing");
    return proof.optima[used++];
  };
  auto [findings, strategy] = contest(unfolding, question, next);
  require(used == proof.optima.size(), "it has an optimum too many");
  return {.findings = std::move(findings), .strategy = std::move(strategy)};
}

Unfolder::Aim aim_of(const Question& question) {
  Unfolder::Aim aim;
  if (question.command == "posterior") aim.expression = std::make_shared<Source>("of", question.expression);
  require(question.outcomes.empty() || (parse_whole(question.outcomes, aim.outcomes, 10) && aim.outcomes > 0 &&
                                        aim.outcomes <= Unfolder::max_outcomes),
          "expected a number of outcomes");
  return aim;
}

}  // namespace

Verified check_unbounded(const std::shared_ptr<const RecursiveModel>& model, const Question& question,
                         const Proof& proof) {
  const Unfolder& unfolder = *model->unfolder();
  if (proof.reach == 0) {
    const std::optional<Unfolding> whole = unfolder.whole(aim_of(question), Unfolder::max_work);
    require(whole.has_value(), "the program needs a proof about a finite part");
    Verified answer = check_unfolding(model, *whole, question, proof);
    answer.argument = whole->argument;
    return answer;
  }

  Unfolding open = unfolder.truncated(aim_of(question), proof.reach);
  require(!open.rim.empty(), "the finite part is the whole program");
  require(!proof.tail && (!open.has_choices ||
                          (distribution_question(question).is_empty() && !question.terminating_time_threshold)),
          "its question does not fit its proof");
  std::optional<Supermartingale> supermartingale;
  if (!proof.supermartingale.empty()) {
    if (open.abstraction) supermartingale = Supermartingale::checked(open.abstraction, proof.supermartingale);
    require(supermartingale.has_value(), "its supermartingale is none");
  }

  const Truncation truncation(std::move(open), std::move(supermartingale), question);
  require(proof.closures.size() == truncation.closure_count(), "it needs one proof for each closure");
  std::vector<Verified> parts;
  for (const Proof& part : proof.closures) {
    require(part.claims.empty() && part.point.empty(), "the proof about a closure makes no claim");
    parts.push_back(
        check_unfolding(model, truncation.closure(parts.size()), truncation.question_of(parts.size()), part));
  }

  std::optional<Strategy>& strategy = parts[truncation.attained()].strategy;
  if (strategy) strategy->is_partial = true;
  return {.findings = truncation.combined(mapped(parts, &Verified::findings)),
          .argument = truncation.argument(),
          .strategy = std::move(strategy)};
}

}  // namespace surely::proofs
