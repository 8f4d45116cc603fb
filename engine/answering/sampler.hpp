// The certificate of a curve or of regions. Each sample is solved afresh, as a question without parameters.
#pragma once

#include "engine/answering/inquiry.hpp"

namespace surely::engine {

class Sampler {
 public:
  Sampler(const Inquiry& inquiry, proofs::Question survey)
      : inquiry_(inquiry), certificate_(inquiry.blank_certificate(std::move(survey))) {}

  // The answer at the sample must be the verdict, or the scheduler must be optimal there.
  void add_sample(const Assignment& point, Verdict verdict, const std::optional<delays::Scheduler>& scheduler);
  void skip_sample() { ++certificate_.skipped_samples; }

  // Looks for two close values around the place, or next to it, that have different answers.
  void add_change(const std::string& name, const Number& place);

  void finish(Answer& answer);

 private:
  // Nothing if the model is invalid there, or the answer has no witnesses.
  std::optional<proofs::Proof> prove(const Assignment& point, const std::optional<delays::Scheduler>& scheduler) const;
  void prove_deadline(proofs::Proof& proof, const Model& model, const Rational& bound) const;

  const Inquiry& inquiry_;
  proofs::Certificate certificate_;
  const proofs::Question& survey_ = certificate_.question;
};

}  // namespace surely::engine
