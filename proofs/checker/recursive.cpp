#include "proofs/checker/recursive.hpp"

#include <algorithm>

#include "models/forms/equations/quantities.hpp"
#include "models/languages/registry.hpp"
#include "proofs/checker/distribution.hpp"
#include "proofs/checker/replay.hpp"

namespace surely::proofs {
namespace {

class Checker {
 public:
  Checker(std::shared_ptr<const RecursiveModel> model, const Question& question, const Proof& proof)
      : question_(question), proof_(proof), work_(std::make_shared<RecursiveWorkings>()) {
    require(proof.optima.empty() && proof.reach == 0 && !question.angelic, "its proof is for another kind of model");
    require(!proof.scheduler, "only a question about delays has that kind of scheduler");
    work_->model = std::move(model);
    answer_.recursive = work_;
  }

  Verified termination(Equations given) {
    const DistributionQuestion asked = distribution_question(question_);
    Equations& equations = adopt(std::move(given));
    TerminationQuantities quantities = add_termination_quantities(equations, ComponentOrder::searched);
    work_->time_of = std::move(quantities.time_of);
    work_->quantities = {{"probability", quantities.probability}, {"terminating_time", quantities.time}};
    work_->first_further = equations.system.size();
    const DistributionCheck further(equations, quantities.probability, work_->time_of, asked, proof_);
    Replay replay(equations, proof_.precision);
    replay.run(proof_.steps);
    const Verdict ast = replay.divergence().returns(equations.start);
    Proved probability = ast == Verdict::yes ? exactly(1) : probability_of(replay, quantities.probability);
    probability.is_below_one = ast == Verdict::no;
    add("probability", probability, "threshold", question_.threshold);
    if (!equations.system.is_zero(quantities.rejected)) {
      add_probability(replay, "returned", quantities.returned);
      add_probability(replay, "rejected", quantities.rejected);
    }

    const bool is_infinite = takes_for_ever(replay);
    const Proved time = is_infinite ? Proved{Infinite{}} : value_of(replay, {quantities.time, no_index, one});
    const Proved expected = ast == Verdict::no                   ? Proved{Infinite{}}
                            : ast == Verdict::yes || is_infinite ? time
                                                                 : Proved{};
    const Verdict past = std::holds_alternative<Unknown>(expected.number)
                             ? Verdict::undecided
                             : verdict_of(enclosure_of(expected.number) != nullptr);
    answer_.findings.push_back({"ast", ast});
    answer_.findings.push_back({"past", past});
    add("expected_time", expected, "time_threshold", question_.time_threshold);
    add("terminating_time", time, "terminating_time_threshold", question_.terminating_time_threshold);
    if (!equations.system.is_zero(quantities.probability)) {
      add("conditional_time", ast == Verdict::yes || is_infinite
                                  ? time
                                  : value_of(replay, {quantities.time, no_index, quantities.probability}));
    }

    further.derive({replay, question_, ast, probability.number, time.number,
                    [&](const Threshold& threshold) { return probability.meets(threshold); },
                    [&](const Quotient& quantity) { return value_of(replay, quantity).number; }},
                   answer_.findings);
    return answer_;
  }

  Verified posterior(Equations given) {
    Equations& equations = adopt(std::move(given));
    PosteriorQuantities quantities = add_posterior_quantities(equations);
    work_->time_of = std::move(quantities.time_of);
    Replay replay(equations, proof_.precision);
    replay.run(proof_.steps);
    for (const auto& [value, variable] : quantities.outcomes) {
      answer_.findings.push_back(Finding::of_outcome(value, probability_of(replay, variable).number));
      work_->quantities.emplace_back(answer_.findings.back().key, variable);
    }
    if (quantities.remainder != no_index) add_probability(replay, "remainder", quantities.remainder);

    if (equations.system.is_zero(quantities.rejected) && replay.divergence().returns(equations.start) == Verdict::yes) {
      add("returned", exactly(1));
    } else {
      add_probability(replay, "returned", quantities.returned);
    }

    add_probability(replay, "rejected", quantities.rejected);
    if (quantities.remainder != no_index) {
      add("mean", takes_for_ever(replay) ? Proved{Infinite{}} : value_of(replay, quantities.mean));
    } else if (!quantities.outcomes.empty()) {
      add("mean", quantities.outcomes.size() == 1 ? exactly(Rational(quantities.outcomes.begin()->first))
                                                  : value_of(replay, quantities.mean));
    }
    return answer_;
  }

  // Which positions can diverge decides the further equations, so the steps about groups come before those are made.
  Verified check(const SharedSource& source) {
    Verification& verification = work_->verification.emplace(verification_of(source));
    work_->deciding = &verification.deciding();
    work_->measured = &verification.measured();
    work_->first_added = work_->measured->system.size();
    StepReader steps(proof_.steps);
    Replay replay(verification.deciding(), proof_.precision);
    replay.run(steps, size_after_groups(proof_.steps));
    const auto diverges = replay.divergence().diverging_positions();
    const Likelihood likelihood = diverges ? verification.analyse(*diverges, !question_.qualitative) : Likelihood{};
    replay.run(steps);
    std::optional<Replay> product;
    if (diverges && (!likelihood.can_fail || !likelihood.can_hold)) {
      add("probability", exactly(likelihood.can_hold ? 1 : 0), "threshold", question_.threshold);
    } else if (!question_.qualitative) {
      Proved probability;
      if (diverges) {
        if (work_->has_product()) product.emplace(verification.measured(), proof_.precision).run(proof_.product_steps);
        probability = probability_of(product ? *product : replay, likelihood.probability);
        probability.is_below_one = true;
        work_->quantities = {{"probability", likelihood.probability}};
      }
      add("probability", probability, "threshold", question_.threshold);
    }

    if (!product) count_steps(proof_.product_steps);  // they prove nothing, but must be well formed
    const auto never = [&](bool can) { return diverges ? verdict_of(!can) : Verdict::undecided; };
    answer_.findings.push_back({"almost_surely", never(likelihood.can_fail)});
    answer_.findings.push_back({"almost_never", never(likelihood.can_hold)});
    return answer_;
  }

 private:
  Equations& adopt(Equations equations) {
    work_->first_added = equations.system.size();
    work_->deciding = work_->measured = &work_->equations.emplace(std::move(equations));
    return *work_->equations;
  }

  Verification verification_of(const SharedSource& source) {
    const RecursiveModel& model = *work_->model;
    if (!question_.automaton.empty()) {
      return Verification::of_automaton(model, std::make_shared<Source>("automaton", question_.automaton));
    }
    require(!question_.formula.empty() || model.header().formula, "it names no property");
    const Formula formula = question_.formula.empty()
                                ? parse_formula(source, *model.header().formula, true)
                                : parse_formula(std::make_shared<Source>("formula", question_.formula), 0, false);
    answer_.property = formula.text;
    return Verification::of_formula(model, formula, question_.through_automaton);
  }

  // The time of a critical component is infinite unless it is 0. A critical group makes that of some part infinite.
  bool takes_for_ever(const Replay& replay) {
    const System& system = work_->equations->system;
    const auto counts = [&](Variable variable) {
      return variable < work_->time_of.size() && work_->time_of[variable] != no_index &&
             !system.is_zero(work_->time_of[variable]);
    };

    for (const Index component : replay.critical_components()) {
      if (counts(system.components()[component][0])) work_->critical = system.components()[component][0];
    }
    return work_->critical != no_index || std::ranges::any_of(replay.critical_groups(), [&](Position position) {
             return std::ranges::all_of(system.parts(position), counts);
           });
  }

  // The enclosure is far narrower than the digits need, so that it lies within any honest claim.
  Proved exactly(const FieldElement& value) const {
    Exact exact = value.exact(question_.digits);
    if (!exact.rational)
      exact.enclosure = Enclosure::of(value.ball(precision_for(question_.digits) + proof_.precision));
    return {std::move(exact), value};
  }

  Proved value_of(const Replay& replay, const Quotient& quantity) const {
    if (const auto exact = replay.exact(quantity)) return exactly(*exact);
    const auto bounds = replay.bounds(quantity);
    return bounds ? Proved{*bounds} : Proved{};
  }

  Proved probability_of(const Replay& replay, Variable variable) const {
    if (const FieldElement* exact = replay.exact(variable)) return exactly(*exact);
    const Enclosure bounds = replay.bounds(variable);
    return {Enclosure{bounds.lower, std::min(bounds.upper, Dyadic::from(1))}};
  }

  void add_probability(const Replay& replay, const std::string& key, Variable variable) {
    work_->quantities.emplace_back(key, variable);
    add(key, probability_of(replay, variable));
  }

  void add(const std::string& key, const Proved& value, const char* threshold_key = "",
           const std::optional<Threshold>& threshold = {}) {
    answer_.findings.push_back({key, value.number});
    if (threshold) answer_.findings.add_threshold(threshold_key, threshold, value.meets(*threshold));
  }

  const Question& question_;
  const Proof& proof_;
  std::shared_ptr<RecursiveWorkings> work_;
  Verified answer_;
};

}  // namespace

Verified check_equations(std::shared_ptr<const RecursiveModel> model, Equations equations, const Question& question,
                         const Proof& proof) {
  require(proof.product_steps.text.empty(), "only a temporal property has steps about a product");
  Checker checker(std::move(model), question, proof);
  return question.command == "termination" ? checker.termination(std::move(equations))
                                           : checker.posterior(std::move(equations));
}

Verified check_recursive(const SharedSource& source, const Question& question, const Proof& proof) {
  const std::shared_ptr<const RecursiveModel> model =
      load_model(source, {question.settings, nullptr, proof.version, question.normalise});
  if (question.command == "check") return Checker(model, question, proof).check(source);
  if (model->unfolder()) return check_unbounded(model, question, proof);

  require(question.outcomes.empty(), "only a pGCL program has a number of outcomes");
  return check_equations(model,
                         question.command == "posterior"
                             ? model->posterior(std::make_shared<Source>("of", question.expression))
                         : distribution_question(question).is_empty() ? model->termination()
                                                                      : model->timed_termination(),
                         question, proof);
}

}  // namespace surely::proofs
