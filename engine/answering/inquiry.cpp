#include "engine/answering/inquiry.hpp"

#include "support/stop.hpp"

namespace surely::engine {

proofs::Certificate Inquiry::blank_certificate(proofs::Question asked) const {
  proofs::Certificate certificate;
  certificate.model = proofs::fingerprint(*model->source);
  asked.digits = digits;
  asked.exact = exact && !asked.is_survey();
  asked.settings = model->values;
  asked.normalise = model->normalise;
  certificate.question = std::move(asked);
  return certificate;
}

// A written proof shows only what the checker derives, so the certificate is checked here.
void Inquiry::add_evidence(Answer& answer, proofs::Certificate certificate, std::vector<std::string> gaps) const {
  context.checkpoint(answer);
  Evidence evidence{model->source, std::move(certificate), std::move(gaps)};
  if (extras.proof) evidence.verified = proofs::verify(model->source, evidence.certificate);
  answer.evidence = std::move(evidence);
}

std::vector<proofs::Claim> claims_of(const Answer& answer) {
  std::vector<proofs::Claim> claims;
  for (const Finding& finding : answer.findings) {
    if (!finding.is_known()) continue;
    if (!finding.number()) {
      claims.push_back({finding.key, {name_of(std::get<Verdict>(finding.value))}});
    } else if (!enclosure_of(*finding.number())) {
      claims.push_back({finding.key, {"infinite"}});
    } else {
      const Decimals bounds = decimals(*finding.number(), answer.digits);
      claims.push_back({finding.key, {bounds.lower, bounds.upper}});
    }
  }
  return claims;
}

Answer ask(const Question& question, Context& context) {
  const Context::Watch watch(context);
  const StopScope scope(&context.stop_flag());
  context.keep(question.model->source);
  context.checkpoint({question.digits, question.exact});

  std::string reason;
  try {
    const Inquiry inquiry{question, context};
    return std::visit([&](const auto& query) { return answer(query, inquiry); }, question.query);
  } catch (const Stopped&) {
    reason = context.stop_reason().value();
  } catch (const LimitReached& limit) {
    reason = limit.what();
  }
  Answer partial = context.proved();
  partial.stopped = reason;
  return partial;
}

}  // namespace surely::engine
