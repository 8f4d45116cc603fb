#include "engine/answering/sampler.hpp"

#include "proofs/checker/coverage.hpp"
#include "proofs/checker/deadline.hpp"
#include "solvers/delays/deadline.hpp"

namespace surely::engine {

void Sampler::add_sample(const Assignment& point, Verdict verdict, const std::optional<delays::Scheduler>& scheduler) {
  std::optional<proofs::Proof> proof = prove(point, scheduler);
  if (!proof) return skip_sample();
  if (const char* key = verdict_key(survey_)) proof->claims = {{key, {name_of(verdict)}}};
  certificate_.proofs.push_back(std::move(*proof));
}

void Sampler::add_change(const std::string& name, const Number& place) {
  const auto lower = enclosure_of(place)->lower.rational(), upper = enclosure_of(place)->upper.rational();
  std::vector<std::array<Rational, 2>> candidates;
  if (lower && upper) {
    const Rational margin = (lower->is_zero() ? 1 : lower->abs()) / Rational(10).pow(survey_.digits + 3);
    const Rational from = simplest_between(*lower - margin * 2, *lower - margin);
    const Rational to = simplest_between(*upper + margin, *upper + margin * 2);

    // The answer may differ at the place alone, or the model be invalid on one side of it.
    if (const auto* exact = std::get_if<Exact>(&place); exact && exact->rational)
      candidates = {{from, *exact->rational}, {*exact->rational, to}};
    candidates.push_back({from, to});
  }

  for (const auto& [from, to] : candidates) {
    auto below = prove({{name, from}}, {}), above = prove({{name, to}}, {});
    if (!below || !above) continue;
    std::array sides{std::move(*below), std::move(*above)};
    if (shows_change(inquiry_.model->source, survey_, sides)) return certificate_.changes.push_back(std::move(sides));
  }
  ++certificate_.skipped_changes;
}

void Sampler::finish(Answer& answer) { inquiry_.add_evidence(answer, certificate_, gaps_of_survey(certificate_)); }

std::optional<proofs::Proof> Sampler::prove(const Assignment& point,
                                            const std::optional<delays::Scheduler>& scheduler) const {
  if (survey_.command == "curve" && point.at("t") < *survey_.bound) return {};
  const proofs::Question asked = survey_.at(point);
  const auto model = std::make_shared<const Model>(inquiry_.model->source, asked.settings);
  proofs::Proof proof;
  proof.point = point;
  proof.scheduler = scheduler;

  try {
    if (asked.bound) {
      prove_deadline(proof, *model, *asked.bound);
      return proof;
    }
    Context apart;  // a sample is no checkpoint of the survey
    const Termination query{survey_.threshold};
    const Answer found = solve(query, {{model, query, survey_.digits}, apart}, &proof);
    if (found.findings.verdict(verdict_key(survey_)) != Verdict::undecided) return proof;
  } catch (const InputError&) {
    // The weights are no distribution at this point.
  }
  return {};
}

void Sampler::prove_deadline(proofs::Proof& proof, const Model& model, const Rational& bound) const {
  using Class = delays::Adversary::Class;
  const delays::Program& program = *model.program();
  const delays::Adversary adversary{survey_.words ? Class::words : Class::history, survey_.angelic};
  const delays::DecisionGraph graph = decision_graph(
      program,
      proofs::graph_options(program, proof.scheduler.value_or(delays::Word()), *survey_.bound, !survey_.ignore_waits));

  delays::EndingValues valuation(graph.arena, bound);
  const delays::Reduction reduction = reduce(graph.arena, bound, adversary.schedulers);
  if (!proof.scheduler) proof.scheduler = optimum(graph, valuation, reduction, adversary).scheduler;
  proof.optimality = optimality_of(graph, valuation, reduction, adversary, *proof.scheduler);
}

}  // namespace surely::engine
