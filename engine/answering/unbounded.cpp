// `termination` and `posterior` of a program over unbounded data. It is translated whole where that takes little work.
// Otherwise a finite part grows until its two closures agree, and only if they never do is much work spent on the
// whole.
#include <algorithm>

#include "engine/answering/inquiry.hpp"
#include "proofs/certificate/distribution.hpp"
#include "proofs/checker/adversary.hpp"
#include "proofs/checker/truncation.hpp"
#include "solvers/affine/search.hpp"
#include "solvers/choices/optimum.hpp"

namespace surely::engine {
namespace {

class UnboundedInquiry {
 public:
  UnboundedInquiry(proofs::Question asked, const Unfolder::Aim& aim, const Inquiry& inquiry, proofs::Proof* proof)
      : asked_(std::move(asked)),
        aim_(aim),
        inquiry_(inquiry),
        unfolder_(*inquiry.model->recursive().unfolder()),
        proof_(proof) {
    asked_.digits = inquiry.digits;
    asked_.exact = inquiry.exact;
    const bool is_about_terminating =
        !proofs::distribution_question(asked_).is_empty() || asked_.terminating_time_threshold;
    if ((is_about_terminating || inquiry.extras.plot) &&
        inquiry.model->program()->has(delays::Instruction::Kind::choose))
      throw InputError(
          "with the choice '[]', each scheduler has its own distribution of the time; only its mean is offered");
  }

  // An error that only a larger part shows takes back what the smaller ones gave.
  Answer run() try {
    constexpr std::size_t first_reach = 1 << 10, reach_without_argument = 1 << 16;
    constexpr std::size_t work_per_state = 64, much_work = 1 << 20;  // exploring is far cheaper than solving twice
    Answer best;
    std::optional<Supermartingale> supermartingale;
    for (std::size_t reach = first_reach; reach <= (supermartingale ? Unfolder::max_reach : reach_without_argument);
         reach *= 4) {
      if (reach * work_per_state <= much_work) {
        if (std::optional<Answer> answer = whole(reach * work_per_state)) return std::move(*answer);
      }

      Unfolding open = unfolder_.truncated(aim_, reach);
      if (open.rim.empty()) break;
      if (reach == first_reach && open.abstraction)
        supermartingale = find_supermartingale(open.abstraction, asked_.angelic);

      best = enclosed({std::move(open), supermartingale, asked_}, reach, supermartingale);
      if (best.is_complete()) return best;
      inquiry_.context.checkpoint(best);
      if (!can_narrow(best)) break;
    }
    return whole(Unfolder::max_work).value_or(std::move(best));
  } catch (const InputError&) {
    inquiry_.context.checkpoint({inquiry_.digits, inquiry_.exact});
    throw;
  }

 private:
  std::optional<Answer> whole(std::size_t work) {
    const std::optional<Unfolding> unfolding = unfolder_.whole(aim_, work, std::exchange(tried_, work));
    if (!unfolding && work == Unfolder::max_work && inquiry_.context.proved().findings.empty())
      throw LimitReached("the program has too many states");
    if (!unfolding) return {};

    if (proof_) *proof_ = {};
    Answer answer = solved(*unfolding, asked_, proof_, true);
    answer.argument = unfolding->argument;
    return answer;
  }

  Answer solved(const Unfolding& unfolding, const proofs::Question& asked, proofs::Proof* proof, bool is_whole) const {
    Inquiry inquiry = inquiry_;
    inquiry.digits = asked.digits;
    inquiry.exact = asked.exact;
    inquiry.extras.residual &= is_whole;

    if (aim_.expression) {
      Answer answer = solve(equations_of(unfolding), Posterior{aim_.expression}, inquiry, proof);
      if (!unfolding.has_mean) answer.findings.back() = {"mean", Unknown{}};
      answer.is_open |= !unfolding.has_mean;
      return answer;
    }
    if (!unfolding.has_choices) {
      const Termination query{asked.threshold, asked.time_threshold, asked.terminating_time_threshold,
                              proofs::distribution_question(asked)};
      return solve(equations_of(unfolding), query, inquiry, proof, is_whole);
    }

    auto [findings, strategy] =
        proofs::contest(unfolding, asked, [&](const ChoiceSystem& system, const auto& threshold) {
          ChoiceWitness witness = find_optimum(system, {asked.digits, asked.exact, threshold});
          if (proof) proof->optima.push_back(witness);
          return witness;
        });
    Answer answer = inquiry.answer_with(TerminationResult{.scheduler = std::move(strategy)}, std::move(findings));
    answer.is_open = !std::ranges::all_of(answer.findings, &Finding::is_known);
    return answer;
  }

  Answer enclosed(const proofs::Truncation& truncation, std::size_t reach,
                  const std::optional<Supermartingale>& supermartingale) {
    proofs::Proof proof;
    proof.reach = reach;
    if (truncation.has_supermartingale()) proof.supermartingale = supermartingale->hint();

    std::vector<Answer> parts;
    for (std::size_t i = 0; i < truncation.closure_count(); ++i)
      parts.push_back(solved(truncation.closure(i), truncation.question_of(i),
                             proof_ ? &proof.closures.emplace_back() : nullptr, false));
    if (proof_) *proof_ = std::move(proof);

    Answer answer = inquiry_.answer_with(parts[truncation.attained()].result,
                                         truncation.combined(mapped(parts, &Answer::findings)));
    if (auto* result = std::get_if<TerminationResult>(&answer.result); result && result->scheduler)
      result->scheduler->is_partial = true;
    answer.argument = truncation.argument();
    answer.is_open = !std::ranges::all_of(answer.findings, &Finding::is_known);
    return answer;
  }

  // Whether a larger part might tell more.
  static bool can_narrow(const Answer& answer) {
    return std::ranges::any_of(answer.findings, [&](const Finding& finding) {
      const Enclosure* bounds = finding.number() ? enclosure_of(*finding.number()) : nullptr;
      // A value that may be 0 never gets a digit.
      if (bounds && bounds->lower.sign() == 0 &&
          arf_cmp_2exp_si(bounds->upper.get(), -8 * precision_for(answer.digits)) < 0)
        return false;
      return bounds ? !bounds->has_digits(answer.digits)
                    : !finding.is_known() && (finding.threshold || finding.key == "ast");
    });
  }

  proofs::Question asked_;
  const Unfolder::Aim& aim_;
  const Inquiry& inquiry_;
  const Unfolder& unfolder_;
  proofs::Proof* proof_;
  std::size_t tried_ = 0;
};

}  // namespace

Answer solve_unbounded(proofs::Question asked, const Unfolder::Aim& aim, const Inquiry& inquiry, proofs::Proof* proof) {
  return UnboundedInquiry(std::move(asked), aim, inquiry, proof).run();
}

}  // namespace surely::engine
