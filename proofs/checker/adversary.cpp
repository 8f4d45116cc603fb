#include "proofs/checker/adversary.hpp"

#include <algorithm>
#include <array>

#include "models/text/source.hpp"

namespace surely::proofs {
namespace {

// The choices that runs meet under the policy. At each place in the text, the commoner branch needs no states.
std::vector<Strategy::Rule> rules_of(const Unfolding& unfolding, const Policy& policy) {
  const Chain& chain = *unfolding.chain;
  std::map<Offset, std::array<std::vector<Node>, 2>> taking;
  KeyTable met;
  met.insert({chain.start});
  for (Index i = 0; i < met.size(); ++i) {
    const Node node = met[i][0];
    const NodeInfo& info = chain.nodes[node];
    if (info.kind == NodeKind::call) met.insert({info.entry});
    if (info.is_choice) taking[info.place][policy[1 + node]].push_back(node);
    for (const Edge& edge : info.is_choice ? chain.edges[node].subspan(policy[1 + node], 1) : chain.edges[node])
      met.insert({edge.target});
  }

  std::vector<Strategy::Rule> rules;
  for (const auto& [offset, nodes] : taking) {
    const bool usually_right = nodes[1].size() > nodes[0].size();
    const Place place = chain.source->place(offset);
    for (const Node node : nodes[!usually_right])
      rules.push_back({place, unfolding.describe_values(node), !usually_right});
    rules.push_back({place, "", usually_right});
  }
  return rules;
}

// Then a run that never ends has an infinite cost.
bool pays_on_every_cycle(const Chain& chain) {
  Graph free;
  for (Node node = 0; node < chain.size(); ++node, free.close_row()) {
    const bool is_call = chain.nodes[node].kind == NodeKind::call;
    if (is_call) free.push(chain.nodes[node].entry);
    for (const Edge& edge : chain.edges[node]) {
      if (!is_call && !chain.coefficients[edge.via].cost.is_zero()) continue;
      if (edge.target == node) return false;
      free.push(edge.target);
    }
  }
  return strong_components(free).members.size() == chain.size();
}

}  // namespace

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
  const Verdict ast = is_certain(probability)    ? Verdict::yes
                      : probability.is_below_one ? Verdict::no
                                                 : Verdict::undecided;
  Policy policy = latest;

  // Whoever keeps some runs from ending makes the expected time infinite, and an angel then has no time to save.
  Proved time{Infinite{}};
  if (ast != Verdict::no)
    time = value_of(total_system(chain, &Coefficient::steps, !is_angelic), question.time_threshold);
  const bool is_infinite = std::holds_alternative<Infinite>(time.number);
  if (ast == Verdict::yes && !(is_angelic && is_infinite)) policy = latest;
  const Verdict past = is_infinite ? Verdict::no : enclosure_of(time.number) ? Verdict::yes : Verdict::undecided;

  Contest result{{}, {is_angelic, rules_of(unfolding, policy)}};
  Findings& findings = result.findings;
  findings.push_back({"probability", probability.number});
  if (question.threshold)
    findings.add_threshold("threshold", question.threshold, probability.meets(*question.threshold));
  findings.insert(findings.end(), {{"ast", ast}, {"past", past}, {"expected_time", time.number}});
  if (question.time_threshold)
    findings.add_threshold("time_threshold", question.time_threshold, time.meets(*question.time_threshold));
  if (!unfolding.has_costs) return result;

  // What follows a call is paid only if the call returns, so there the cost is affine only if every call must, or
  // if one that does not has an infinite cost anyway.
  const bool has_calls =
      std::ranges::any_of(chain.nodes, [](const NodeInfo& node) { return node.kind == NodeKind::call; });
  const bool is_affine =
      !has_calls || pays_on_every_cycle(chain) ||
      (ast == Verdict::yes && (!is_angelic || is_certain(value_of(termination_system(chain, false)))));
  findings.push_back(
      {"expected_cost", is_affine ? value_of(total_system(chain, &Coefficient::cost, !is_angelic)).number : Unknown{}});
  return result;
}

}  // namespace surely::proofs
