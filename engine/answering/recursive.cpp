// The questions about a recursive model whose parameters all have values.
#include <fmt/core.h>

#include <algorithm>

#include "engine/answering/distribution.hpp"
#include "engine/answering/inquiry.hpp"
#include "models/forms/equations/writers.hpp"
#include "solvers/temporal/check.hpp"
#include "solvers/termination/termination.hpp"

namespace surely::engine {
namespace {

// `solve` gets a proof to fill in, or null. If the methods that leave witnesses do not settle the question, it is
// called again without one, and what that gains is named as a gap.
Answer certified(const Inquiry& inquiry, proofs::Question asked, const std::function<Answer(proofs::Proof*)>& solve) {
  if (!inquiry.certifies()) return solve(nullptr);
  proofs::Proof proof;
  Answer result = solve(&proof);
  proof.claims = claims_of(result);

  std::vector<std::string> gaps;
  if (!result.is_complete()) {
    const Findings covered = std::exchange(result, solve(nullptr)).findings;
    for (const proofs::Claim& claim : claims_of(result)) {
      const Finding& found = *result.findings.find(claim.key);
      const bool is_claimed = std::ranges::count(proof.claims, claim) > 0;
      if (!is_claimed || (found.number() && found.number()->index() != covered.number(claim.key).index()))
        gaps.push_back(claim.key);
    }
  }
  if (const auto* check = std::get_if<CheckResult>(&result.result); check && !check->failing_path.empty())
    gaps.emplace_back("failing_path");

  proofs::Certificate certificate = inquiry.blank_certificate(std::move(asked));
  certificate.proofs.push_back(std::move(proof));
  inquiry.add_evidence(result, std::move(certificate), std::move(gaps));
  return result;
}

void add_residual(Answer& answer, const Inquiry& inquiry, const System& system, const std::optional<Residual>& open) {
  if (inquiry.extras.residual && open) answer.residual = {smtlib_text(system, *open), open->meaning};
}

Answer answer_of(const TerminationAnswer& found, const Termination& query, const Inquiry& inquiry) {
  Findings findings{{"probability", found.probability.number}};
  if (enclosure_of(found.rejected))
    findings.insert(findings.end(), {{"returned", found.returned}, {"rejected", found.rejected}});
  findings.add_threshold("threshold", query.threshold, found.probability.threshold);

  findings.insert(findings.end(),
                  {{"ast", found.ast}, {"past", found.past}, {"expected_time", found.expected_time.number}});
  findings.add_threshold("time_threshold", query.time_threshold, found.expected_time.threshold);
  findings.push_back({"terminating_time", found.terminating_time.number});
  findings.push_back({"conditional_time", found.conditional_time});
  findings.add_threshold("terminating_time_threshold", query.terminating_time_threshold,
                         found.terminating_time.threshold);

  Answer result = inquiry.answer_with(TerminationResult{}, std::move(findings));
  result.is_open = std::holds_alternative<Unknown>(found.terminating_time.number);
  add_cost_and_distribution(result, found, query);
  return result;
}

Formula formula_of(const Check& query, const Model& model) {
  return query.formula ? parse_formula(query.formula, 0, false)
                       : parse_formula(model.source, *model.recursive().header().formula, true);
}

// The query with all that the header, the formula, an exact value or a threshold implies.
Check understood(Check query, const Inquiry& inquiry) {
  const Header header = inquiry.model->recursive().header();
  if (query.formula && query.automaton) throw InputError("give --formula or --automaton, not both");
  if (!query.formula && !query.automaton && !header.formula)
    throw InputError(fmt::format("'{}' has no formula; give --formula or --automaton", inquiry.model->source->name()));

  if (const auto own = query.automaton ? std::nullopt : formula_of(query, *inquiry.model).threshold) {
    if (query.threshold) throw InputError("the formula has a threshold, so --threshold would be a second one");
    query.threshold = own;
  }
  if (!query.formula && !query.automaton) {
    if (!query.threshold) query.threshold = header.threshold;
    if (!query.is_quantitative) query.is_quantitative = header.query != Header::Query::qualitative;
  }
  query.is_quantitative = query.is_quantitative.value_or(true) || inquiry.exact || query.threshold;
  return query;
}

Verification verification_of(const Check& query, const Model& model, std::string& property) {
  if (query.automaton) {
    property = query.automaton->name();
    return Verification::of_automaton(model.recursive(), query.automaton);
  }
  const Formula formula = formula_of(query, model);
  property = formula.text;
  return Verification::of_formula(model.recursive(), formula, query.through_automaton);
}

Answer solve(const Check& query, const Inquiry& inquiry, proofs::Proof* proof) {
  std::string property;
  Verification verification = verification_of(query, *inquiry.model, property);
  const auto answer_of = [&](const CheckAnswer& found) {
    Findings findings;
    if (*query.is_quantitative || enclosure_of(found.probability.number))
      findings.push_back({"probability", found.probability.number});
    findings.add_threshold("threshold", query.threshold, found.probability.threshold);
    findings.insert(findings.end(), {{"almost_surely", found.almost_surely}, {"almost_never", found.almost_never}});
    return inquiry.answer_with(CheckResult{property}, std::move(findings));
  };

  CheckWitnesses log;
  const CheckAnswer found = check_property(
      verification, {inquiry.digits, inquiry.exact, query.threshold}, *query.is_quantitative, proof ? &log : nullptr,
      [&](const CheckAnswer& so_far) { inquiry.context.checkpoint(answer_of(so_far)); });
  const Equations &deciding = verification.deciding(), &measured = verification.measured();
  if (proof) {
    const proofs::Goals goals{found.measured};
    const bool has_product = &deciding != &measured;
    proof->steps = pruned(std::move(log.deciding), deciding, has_product ? proofs::Goals{} : goals, proof->precision);
    if (has_product) proof->product_steps = pruned(std::move(log.measured), measured, goals, proof->precision);
  }

  constexpr std::size_t longest_path = 30;
  Answer result = answer_of(found);
  add_residual(result, inquiry, (found.almost_surely == Verdict::undecided ? deciding : measured).system,
               found.residual);
  std::get<CheckResult>(result.result).failing_path = verification.describe(found.failing_path, longest_path);
  return result;
}

}  // namespace

Answer solve(Equations equations, const Posterior& query, const Inquiry& inquiry, proofs::Proof* proof) {
  Witnesses log;
  const auto found = analyse_posterior(equations, {inquiry.digits, inquiry.exact, {}}, proof ? &log : nullptr);
  const proofs::Goals goals{found.measured, std::holds_alternative<Infinite>(found.mean)};
  if (proof) proof->steps = proofs::pruned(std::move(log), equations, goals, proof->precision);

  Findings findings;
  for (const auto& [value, probability] : found.outcomes) findings.push_back(Finding::of_outcome(value, probability));
  if (found.remainder) findings.push_back({"remainder", *found.remainder});
  findings.insert(findings.end(), {{"returned", found.returned}, {"rejected", found.rejected}, {"mean", found.mean}});
  Answer result = inquiry.answer_with(PosteriorResult{query.expression->text()}, std::move(findings));
  result.is_open = found.remainder && !result.findings.back().is_known();
  return result;
}

Answer solve(const Termination& query, const Inquiry& inquiry, proofs::Proof* proof) {
  const RecursiveModel& model = inquiry.model->recursive();
  return solve(query.distribution.is_empty() ? model.termination() : model.timed_termination(), query, inquiry, proof,
               true);
}

Answer solve(Equations equations, const Termination& query, const Inquiry& inquiry, proofs::Proof* proof,
             bool is_whole) {
  Witnesses log;
  const TerminationAnswer found =
      analyse_termination(equations,
                          {inquiry.digits, inquiry.exact, query.threshold, query.time_threshold,
                           query.terminating_time_threshold, query.distribution},
                          proof ? &log : nullptr, [&](const TerminationAnswer& so_far) {
                            if (is_whole) inquiry.context.checkpoint(answer_of(so_far, query, inquiry));
                          });
  if (proof) {
    const bool is_infinite = std::holds_alternative<Infinite>(found.terminating_time.number) ||
                             std::holds_alternative<Infinite>(found.expected_cost.value_or(Unknown{}));
    proof->tail = found.distribution.tail;
    proof->steps = proofs::pruned(std::move(log), equations, {found.measured, is_infinite}, proof->precision);
  }

  Answer result = answer_of(found, query, inquiry);
  add_residual(result, inquiry, equations.system, found.residual);
  return result;
}

Answer answer(const Termination& query, const Inquiry& inquiry) {
  query.distribution.check();
  proofs::Question asked{.command = "termination",
                         .threshold = query.threshold,
                         .time_threshold = query.time_threshold,
                         .terminating_time_threshold = query.terminating_time_threshold};
  proofs::add_to_question(asked, query.distribution);
  const bool is_unbounded = inquiry.model->recursive().unfolder();
  asked.angelic = query.is_angelic && is_unbounded && inquiry.model->program()->has(delays::Instruction::Kind::choose);
  if (query.is_angelic && !asked.angelic)
    inquiry.context.warn("--angelic has no effect, as the model has no choice '[]'");

  Answer result = certified(inquiry, asked, [&](proofs::Proof* proof) {
    return is_unbounded ? solve_unbounded(asked, {}, inquiry, proof) : solve(query, inquiry, proof);
  });
  if (inquiry.extras.plot && result.argument && result.argument->is_partial) {
    inquiry.context.warn("there is no plot, as only a finite part of the program is known");
  } else if (inquiry.extras.plot) {
    add_outline(result, inquiry);
  }
  return result;
}

Answer answer(const Posterior& query, const Inquiry& inquiry) {
  const RecursiveModel& model = inquiry.model->recursive();
  if (query.outcomes < 1 || query.outcomes > Unfolder::max_outcomes)
    throw InputError(fmt::format("the number of outcomes must be from 1 to {}", Unfolder::max_outcomes));
  proofs::Question asked{.command = "posterior", .expression = inquiry.context.keep(query.expression)->text()};
  if (model.unfolder() && query.outcomes != Posterior().outcomes) asked.outcomes = std::to_string(query.outcomes);

  return certified(inquiry, asked, [&](proofs::Proof* proof) {
    return model.unfolder() ? solve_unbounded(asked, {query.expression, query.outcomes}, inquiry, proof)
                            : solve(model.posterior(query.expression), query, inquiry, proof);
  });
}

Answer answer(const Check& query, const Inquiry& inquiry) {
  const Check check = understood(query, inquiry);
  const auto text_of = [&](const SharedSource& source) { return source ? inquiry.context.keep(source)->text() : ""; };
  const proofs::Question asked{.command = "check",
                               .threshold = check.threshold,
                               .formula = text_of(check.formula),
                               .automaton = text_of(check.automaton),
                               .through_automaton = check.through_automaton,
                               .qualitative = !*check.is_quantitative};
  return certified(inquiry, asked, [&](proofs::Proof* proof) { return solve(check, inquiry, proof); });
}

Answer answer(const Conversion& query, const Inquiry& inquiry) {
  const RecursiveModel& model = inquiry.model->recursive();
  const std::optional<std::string> text =
      query.format == Conversion::Format::equations ? readable_text(model.termination())
      : query.format == Conversion::Format::smtlib  ? smtlib_text(model.termination())
                                                    : model.tree_stack();
  if (!text)
    throw InputError(
        fmt::format("--to tree-stack takes a pPDA, a pBPA or a PAHORS, not this {} model", model.language()));
  return inquiry.answer_with(ConversionResult{query, model.language(), *text});
}

}  // namespace surely::engine
