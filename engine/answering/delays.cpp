// The questions about a program with delays whose parameters all have values.
#include <fmt/core.h>

#include "engine/answering/sampler.hpp"
#include "models/languages/ppd/valued_graph.hpp"
#include "proofs/checker/deadline.hpp"
#include "solvers/delays/curve.hpp"
#include "solvers/delays/deadline.hpp"
#include "solvers/delays/words.hpp"

namespace surely::engine {
namespace {

std::vector<DeadlineResult::Word> words_of(const delays::EndingValues& valuation, const delays::Conditional& best,
                                           const Inquiry& inquiry) {
  const auto number_of = [&](const delays::Conditional& value) {
    return value.is_defined() ? value.number(inquiry.digits, inquiry.exact) : Unknown{};
  };
  const auto paths_of = [&](const delays::WordRow::Paths& paths, const ExpConstant& in_time) {
    return DeadlineResult::Word::Paths{paths.count, paths.probability, number_of({in_time, 0}), in_time.expr()};
  };

  std::vector<DeadlineResult::Word> words;
  for (const auto& [word, ending, violating, value] : word_table(valuation)) {
    words.push_back({word, value.is_defined() && value.compare(best) == 0, number_of(value),
                     paths_of(ending, value.ended), paths_of(violating, value.violated)});
  }
  return words;
}

// Each segment is proved at a rational time inside it, and each switch by two times close around it.
void certify(Answer& answer, const Curve& query, const std::vector<delays::Segment>& curve, const Inquiry& inquiry) {
  Sampler sampler(inquiry, {.command = "curve",
                            .bound = query.running_bound,
                            .words = query.adversary.by_words(),
                            .angelic = query.adversary.is_angelic});
  for (const delays::Segment& segment : curve) {
    const Rational time =
        segment.to ? rational_between(segment.from, *segment.to) : Rational(segment.from.upper().floor()) + 1;
    sampler.add_sample({{"t", time}}, Verdict::undecided, segment.scheduler);
    if (segment.to) sampler.add_change("t", segment.to->number(inquiry.digits + 3));
  }
  if (query.at)
    sampler.add_sample({{"t", *query.at}}, Verdict::undecided, curve[segment_at(curve, *query.at)].scheduler);
  sampler.finish(answer);
}

}  // namespace

void require_time(const Rational& time, std::string_view option) {
  if (time.sign() < 0) throw InputError(fmt::format("--{} is a time, so it cannot be {}", option, time.str()));
}

Answer answer(const Deadline& query, const Inquiry& inquiry) {
  const auto& program = inquiry.model->program();
  program->require_no_parameters();
  require_time(query.bound, "bound");
  if (query.lists_words && !query.adversary.by_words()) throw InputError("--list-words needs --schedulers words");

  // The arena is reduced while other threads still value its endings.
  const std::optional<delays::Scheduler>& given = query.under;
  const delays::GraphOptions options{query.bound, query.counts_waits,
                                     given ? delays::watched_variables(*given) : std::vector<Index>{}};
  delays::Reduction reduction;
  const auto valued =
      std::make_shared<delays::ValuedGraph>(*program, options, query.bound, [&](const delays::DecisionGraph& explored) {
        if (!given) reduction = reduce(explored.arena, query.bound, query.adversary.schedulers);
      });
  auto& [graph, valuation] = *valued;
  const delays::Optimum best = given ? delays::Optimum{valuation.of(outcome_of(graph, *given)), *given}
                                     : optimum(graph, valuation, reduction, query.adversary);

  const bool observes = program->has(delays::Instruction::Kind::observe);
  Findings findings = proofs::findings_of(best.value, observes, inquiry.digits, inquiry.exact, query.threshold);
  if (!best.value.is_defined()) findings.insert(findings.begin(), {"probability", Number()});
  Answer result =
      inquiry.answer_with(DeadlineResult{query, {program, {valued, &graph}}, best.scheduler}, std::move(findings));
  inquiry.context.checkpoint(result);
  if (query.lists_words) std::get<DeadlineResult>(result.result).words = words_of(valuation, best.value, inquiry);
  if (!inquiry.certifies()) return result;

  proofs::Certificate certificate =
      inquiry.blank_certificate({.command = "deadline",
                                 .threshold = query.threshold,
                                 .bound = query.bound,
                                 .words = std::holds_alternative<delays::Word>(best.scheduler),
                                 .angelic = !given && query.adversary.is_angelic,
                                 .ignore_waits = !query.counts_waits});
  proofs::Proof& proof = certificate.proofs.emplace_back();
  proof.claims = claims_of(result);
  proof.scheduler = best.scheduler;
  if (!given) proof.optimality = optimality_of(graph, valuation, reduction, query.adversary, best.scheduler);
  inquiry.add_evidence(result, std::move(certificate), std::vector<std::string>(query.lists_words, "words"));
  return result;
}

Answer answer(const Curve& query, const Inquiry& inquiry) {
  const auto& program = inquiry.model->program();
  program->require_no_parameters();
  const Rational& bound = query.running_bound;
  require_time(bound, "running-bound");
  if (query.at && *query.at < bound)
    throw InputError(
        fmt::format("--at {} is before the curve, which starts at the running bound {}", query.at->str(), bound.str()));

  const auto graph = std::make_shared<const delays::DecisionGraph>(decision_graph(*program, {bound}));
  Answer result = inquiry.answer_with(CurveResult{query, {program, graph}});
  auto& shown = std::get<CurveResult>(result.result);
  const auto add = [&](const delays::Segment& segment) {
    const auto kept = std::make_shared<const delays::Segment>(segment);
    shown.segments.push_back({segment.from.number(inquiry.digits),
                              segment.to ? segment.to->number(inquiry.digits) : Infinite{}, segment.scheduler,
                              segment.function(Expr::name("t")),
                              [kept](double time) { return kept->approximate(time); }});
    inquiry.context.checkpoint(result);
  };
  const std::vector<delays::Segment> curve = optimal_curve(*graph, bound, query.adversary, add);

  if (query.at) {
    const std::size_t index = segment_at(curve, *query.at);
    shown.at = {index, curve[index].at(*query.at).number(inquiry.digits, inquiry.exact)};
  }
  if (inquiry.certifies()) certify(result, query, curve, inquiry);
  return result;
}

}  // namespace surely::engine
