// One question while it is being answered. Each kind of query has an `answer`, in the file of its family.
#pragma once

#include "engine/context.hpp"
#include "proofs/certificate/pruning.hpp"

namespace surely::engine {

struct Inquiry : Question {
  Context& context;

  bool certifies() const { return extras.certificate || extras.proof; }

  template <class Result>
  Answer answer_with(Result result, Findings findings = {}) const {
    return {digits, exact, std::move(findings), std::move(result)};
  }

  // With the model's fingerprint and values, so the model must be loaded.
  proofs::Certificate blank_certificate(proofs::Question asked) const;
  void add_evidence(Answer& answer, proofs::Certificate certificate, std::vector<std::string> gaps) const;
};

std::vector<proofs::Claim> claims_of(const Answer& answer);

Answer answer(const Termination& query, const Inquiry& inquiry);
Answer answer(const Posterior& query, const Inquiry& inquiry);
Answer answer(const Check& query, const Inquiry& inquiry);
Answer answer(const Conversion& query, const Inquiry& inquiry);
Answer answer(const Simulation& query, const Inquiry& inquiry);
Answer answer(const Deadline& query, const Inquiry& inquiry);
Answer answer(const Curve& query, const Inquiry& inquiry);
Answer answer(const Regions& query, const Inquiry& inquiry);
Answer answer(const Roots& query, const Inquiry& inquiry);
Answer answer(const Decision& query, const Inquiry& inquiry);

// With a proof to fill in, it keeps to the methods that leave witnesses.
Answer solve(const Termination& query, const Inquiry& inquiry, proofs::Proof* proof);

// The same for given equations. With `is_whole`, they are the model's own, so what is proved on the way is kept.
Answer solve(Equations equations, const Termination& query, const Inquiry& inquiry, proofs::Proof* proof,
             bool is_whole);
Answer solve(Equations equations, const Posterior& query, const Inquiry& inquiry, proofs::Proof* proof);
// And for `termination` or `posterior` of a model that has an unfolder.
Answer solve_unbounded(proofs::Question asked, const Unfolder::Aim& aim, const Inquiry& inquiry, proofs::Proof* proof);

void require_time(const Rational& time, std::string_view option);  // it is not negative

}  // namespace surely::engine
