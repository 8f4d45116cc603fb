#include "proofs/checker/distribution.hpp"

namespace surely::proofs {

DistributionCheck::DistributionCheck(Equations& equations, Variable probability, std::span<const Variable> time_of,
                                     DistributionQuestion asked, const Proof& proof)
    : system_(equations.system), asked_(std::move(asked)), proof_(proof) {
  System& system = equations.system;
  if (equations.has_costs) costs_.emplace(equations);
  if (asked_.is_empty()) return;

  timed_.emplace(system, probability);
  if (asked_.within || asked_.quantile) series_.emplace(system, *timed_);
  if (asked_.moments > 0) moments_.emplace(system, *timed_, time_of, asked_.moments);
  if (!proof.tail) return;
  require(proof.tail->rate.sign() > 0 && proof.tail->rate < 1, "the rate of a tail bound lies between 0 and 1");
  tilted_ = add_tilted(system, *timed_, proof.tail->rate, system);
  require(tilted_ != no_index, "the rate of the tail bound is too small for the steps of the model");
}

void DistributionCheck::derive(const Facts& facts, Findings& findings) const {
  if (costs_) findings.push_back({"expected_cost", cost(facts)});
  if (!timed_) return;

  DistributionAnswer found;
  found.never_terminates = system_.is_zero(timed_->goal());
  if (series_) derive_series(facts, found);
  if (moments_ && !found.never_terminates) derive_moments(facts, found);
  if (asked_.tail) derive_tail(facts, found);
  for (Finding& finding : findings_of(asked_, found, facts.question.digits)) {
    if (!is_undefined(finding, found)) findings.push_back(std::move(finding));
  }
}

Number DistributionCheck::cost(const Facts& facts) const {
  Replay& replay = facts.replay;
  if (costs_->is_infinite(replay.divergence(), replay.critical_groups(), replay.critical_components()))
    return Infinite{};
  return facts.value_of({costs_->total(), no_index, one});
}

void DistributionCheck::derive_series(const Facts& facts, DistributionAnswer& found) const {
  const Replay& replay = facts.replay;
  const auto is_bounded = [&](Variable input) {
    return system_.is_zero(input) || replay.bounds(input).upper.is_finite();
  };
  if (!std::ranges::all_of(series_->inputs(), is_bounded)) return;

  const TimeSeries::Known known{[&](Variable input) { return replay.exact(input); },
                                [&](Variable input) { return replay.bounds(input); }, facts.probability, facts.meets,
                                proof_.precision};
  const int digits = facts.question.digits;
  if (asked_.within) found.within = series_->within(*asked_.within, known, digits, facts.question.exact).number;
  if (asked_.quantile) found.quantile = series_->quantile(*asked_.quantile, known, digits).number;
}

void DistributionCheck::derive_moments(const Facts& facts, DistributionAnswer& found) const {
  if (std::holds_alternative<Infinite>(facts.time))
    return found.moments.assign(asked_.moments, found.variance = Infinite{});

  const bool is_certain = facts.ast == Verdict::yes;
  for (Index order = 1; order <= asked_.moments; ++order)
    found.moments.push_back(facts.value_of(moments_->moment(order, is_certain)));
  found.variance =
      timed_->is_constant() ? Exact::of(0, facts.question.digits) : facts.value_of(moments_->variance(is_certain));
}

void DistributionCheck::derive_tail(const Facts& facts, DistributionAnswer& found) const {
  if (found.never_terminates || std::holds_alternative<Infinite>(facts.time)) found.has_tail = Verdict::no;
  if (!proof_.tail) return;

  const auto factor = facts.replay.bounds({tilted_, no_index, facts.ast == Verdict::yes ? one : timed_->goal()});
  require(factor && factor->upper <= proof_.tail->factor && !found.never_terminates,
          "its tail bound does not follow from its steps");
  found.has_tail = Verdict::yes;
  found.tail = proof_.tail;
}

}  // namespace surely::proofs
