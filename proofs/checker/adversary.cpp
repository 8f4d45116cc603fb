#include "proofs/checker/adversary.hpp"

#include <algorithm>

namespace surely::proofs {

Contest contest(const Unfolding& unfolding, const Question& question, const WitnessSource& witness_for) {
  const Chain& chain = *unfolding.chain;
  const bool is_angelic = question.angelic;
  Policy latest;
  const auto value_of = [&](const ChoiceSystem& system, const std::optional<Threshold>& threshold = {}) {
    ChoiceWitness witness = witness_for(system, threshold);
    const std::optional<Proved> proved = proved_by(system, witness, question.digits);
    require(proved.has_value(), "the bounds of an optimum do not hold");
    latest = std::move(witness.policy);
    return *proved;
  };
  const auto is_certain = [](const Proved& probability) { return probability.exact == FieldElement(1); };

  const Proved probability = value_of(termination_system(chain, is_angelic), question.threshold);
  const Verdict ast = is_certain(probability) ? Verdict::yes : probability.is_below_one ? Verdict::no : Verdict::undecided;
  Contest result{{}, latest};

  // Whoever keeps some runs from ending makes the expected time infinite, and an angel then has no time to save.
  Proved time{Infinite{}};
  if (ast != Verdict::no) time = value_of(total_system(chain, &Coefficient::steps, !is_angelic), question.time_threshold);
  const bool is_infinite = std::holds_alternative<Infinite>(time.number);
  if (ast == Verdict::yes && !(is_angelic && is_infinite)) result.policy = latest;
  const Verdict past = is_infinite ? Verdict::no : enclosure_of(time.number) ? Verdict::yes : Verdict::undecided;

  Findings& findings = result.findings;
  findings.push_back({"probability", probability.number});
  if (question.threshold) findings.add_threshold("threshold", question.threshold, probability.meets(*question.threshold));
  findings.insert(findings.end(), {{"ast", ast}, {"past", past}, {"expected_time", time.number}});
  if (question.time_threshold) findings.add_threshold("time_threshold", question.time_threshold, time.meets(*question.time_threshold));
  if (!unfolding.has_costs) return result;

  // What follows a call is paid only if the call returns, so there the cost is affine only if every call must.
  const bool has_calls = std::ranges::any_of(chain.nodes, [](const NodeInfo& node) { return node.kind == NodeKind::call; });
  const bool is_affine = !has_calls || (ast == Verdict::yes && (!is_angelic || is_certain(value_of(termination_system(chain, false)))));
  findings.push_back({"expected_cost", is_affine ? value_of(total_system(chain, &Coefficient::cost, !is_angelic)).number : Unknown{}});
  return result;
}

}  // namespace surely::proofs
