#include "proofs/checker/deadline.hpp"

#include <set>

#include "models/languages/ppd/relevance.hpp"
#include "models/languages/ppd/valued_graph.hpp"
#include "proofs/checker/optimality.hpp"
#include "support/progress.hpp"

namespace surely::proofs {
namespace {

void check_rule(const delays::Program& program, const delays::Rule& rule) {
  require(rule.instruction < program.code.size() &&
              program.code[rule.instruction].kind == delays::Instruction::Kind::choose,
          "a rule names no choice");
  for (std::size_t i = 0; i < rule.values.size(); ++i) {
    require(
        rule.values[i].first < program.variables.size() && (i == 0 || rule.values[i - 1].first < rule.values[i].first),
        "the variables of a rule must exist and ascend");
  }

  for (std::size_t i = 0; rule.waits && i < rule.waits->size(); ++i) {
    const delays::Waits& waits = *rule.waits;
    require(waits[i].count > 0 && (i == 0 || waits[i - 1].rate < waits[i].rate), "the waits of a rule must ascend");
  }
}

}  // namespace

Findings findings_of(const delays::Conditional& chances, bool observes, int digits, bool exact,
                     const std::optional<Threshold>& threshold) {
  Findings findings;
  if (chances.is_defined()) findings.push_back({"probability", chances.number(digits, exact)});
  if (observes) {
    findings.push_back({"ending", delays::Conditional{chances.ended, 0}.number(digits, exact)});
    findings.push_back({"violation", delays::Conditional{chances.violated, 0}.number(digits, exact)});
  }

  const bool compares = threshold && chances.is_defined();
  findings.add_threshold(
      "threshold", threshold,
      compares ? verdict_of(threshold->accepts(chances.compare(threshold->bound))) : Verdict::undecided);
  return findings;
}

delays::GraphOptions graph_options(const delays::Program& program, const delays::Scheduler& scheduler,
                                   const Rational& running_bound, bool counts_waits) {
  std::set<Index> watched;
  if (const auto* rules = std::get_if<delays::Rules>(&scheduler)) {
    const delays::Relevance relevance(program, std::vector<Index>());
    for (const delays::Rule& rule : *rules) {
      check_rule(program, rule);
      for (const auto& [variable, value] : rule.values) {
        if (!relevance.matters(rule.instruction, variable)) watched.insert(variable);
      }
    }
  }
  return {running_bound, counts_waits, {watched.begin(), watched.end()}};
}

bool DelayWorkings::differs_from(const delays::Scheduler& other) const {
  const delays::DecisionGraph own = decision_graph(program, graph_options(program, other, running_bound, counts_waits));
  const delays::Conditional theirs = delays::EndingValues(own.arena, bound).of(outcome_of(own, other));
  return theirs.ended * chances.accepted() != chances.ended * theirs.accepted();
}

Verified check_deadline(const SharedSource& source, const Question& question, const Proof& proof,
                        const std::optional<Rational>& running_bound) {
  require(proof.scheduler.has_value(), "a deadline needs a scheduler");
  require(question.words == std::holds_alternative<delays::Word>(*proof.scheduler),
          "the scheduler is of another class");
  const auto work = std::make_shared<DelayWorkings>();
  work->program = delays::parse_program(source, question.settings);
  work->program.require_no_parameters();
  work->running_bound = *running_bound;
  work->bound = *question.bound;
  work->counts_waits = !question.ignore_waits;
  const bool observes = work->program.has(delays::Instruction::Kind::observe);
  require(proof.point.empty() || work->counts_waits || !observes, "its question ignores waits where runs are rejected");

  const Phase phase("checking");
  std::optional<Copies> copies;
  delays::ValuedGraph valued(work->program,
                             graph_options(work->program, *proof.scheduler, *running_bound, work->counts_waits),
                             work->bound, [&](const delays::DecisionGraph& graph) {
                               copies.emplace(graph, work->bound, *proof.scheduler, proof.optimality);
                             });
  work->chances = valued.valuation.of(copies->outcome);
  if (proof.optimality) check_optimality(*copies, valued.valuation, work->chances, *proof.optimality, question.angelic);
  work->outcome = std::move(copies->outcome);
  work->graph = std::move(valued.graph);

  // The enclosures are far narrower than the digits need, so that they lie within any honest claim.
  return {findings_of(work->chances, observes, 2 * question.digits + 30, question.exact, question.threshold),
          {},
          nullptr,
          work};
}

}  // namespace surely::proofs
