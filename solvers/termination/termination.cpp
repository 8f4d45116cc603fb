#include "solvers/termination/termination.hpp"

#include <algorithm>

#include "solvers/termination/cost.hpp"
#include "solvers/termination/distribution.hpp"
#include "support/progress.hpp"

namespace surely {
namespace {

// About the derivations of the goal; `time_of` is as in TerminationQuantities.
Verdict time_is_finite(const System& system, Variable goal, const Buffer<Variable>& time_of, Solver& solver,
                       Returns& returns) {
  const auto counts = [&](Variable variable) {
    return time_of[variable] != no_index && !system.is_zero(time_of[variable]);
  };
  const auto is_infinite_by_component = [&](int level) {
    for (Index component = 1; component <= system.component_of(goal); ++component) {
      const Variable member = system.components()[component][0];
      if (!counts(member) || solver.enclosures().is_bounded(time_of[member]) || system.is_linear(component)) continue;
      if (solver.exact.prove_critical(component, level)) return true;
    }
    return false;
  };

  // A martingale makes the time of some part infinite, so it serves if all parts count.
  const auto is_infinite_by_martingale = [&] {
    return std::ranges::any_of(returns.critical(),
                               [&](Position position) { return std::ranges::all_of(system.parts(position), counts); });
  };

  for (int level = 0;; ++level) {
    if (solver.enclosures().is_bounded(time_of[goal]) || solver.exact.values.find(time_of[goal])) return Verdict::yes;
    if (is_infinite_by_martingale() || is_infinite_by_component(level)) return Verdict::no;
    if (level == 0) returns.search_martingales();
    if (is_infinite_by_martingale()) return Verdict::no;
    if (!solver.tighten() && level >= Effort::levels) return Verdict::undecided;
  }
}

class TerminationAnalysis {
 public:
  TerminationAnalysis(Equations& equations, const TerminationQuestion& question, Witnesses* witnesses)
      : equations_(equations),
        system_(equations.system),
        start_(equations.start),
        question_(question),
        quantities_(add_termination_quantities(equations, witnesses ? ComponentOrder::searched : ComponentOrder::any)),
        solver_(system_, witnesses),
        returns_(equations, solver_, witnesses) {}

  TerminationAnswer run(const std::function<void(const TerminationAnswer&)>& on_progress) {
    const auto publish = [&] {
      if (on_progress) on_progress(answer_);
    };

    // The first enclosure is published at once, since a limit may strike while the verdict is sought.
    returns_.fill_remainders();
    if (solver_.enclosures().is_bounded(quantities_.probability)) {
      Enclosure first = solver_.enclosures().of(quantities_.probability);
      first.upper = std::min(first.upper, Dyadic::from(1));
      answer_.probability.number = first;
      publish();
    }

    decide_termination();
    publish();
    measure_probability();
    publish();

    measure_times();

    answer_.residual = residual();
    if (answer_.ast != Verdict::yes) answer_.measured.push_back(quantities_.probability);
    if (enclosure_of(answer_.terminating_time.number)) answer_.measured.push_back(quantities_.time);
    if (!system_.is_zero(quantities_.rejected))
      answer_.measured.insert(answer_.measured.end(), {quantities_.returned, quantities_.rejected});

    if (equations_.has_costs) {
      publish();
      answer_.expected_cost = measure_cost(equations_, solver_, returns_, demand(), answer_.measured);
    }
    measure_distribution(equations_.system, quantities_, solver_, question_, answer_, publish);
    return answer_;
  }

 private:
  Demand demand(const std::optional<Threshold>& threshold = {}) const {
    return {question_.digits, question_.exact, threshold};
  }

  std::optional<Residual> residual() const {
    if (answer_.ast == Verdict::undecided) {
      return Residual{
          {quantities_.probability}, {Relation::less, 1}, one, "the model does not terminate almost surely"};
    }

    if (question_.threshold && answer_.probability.threshold == Verdict::undecided) {
      return Residual{
          {quantities_.probability}, *question_.threshold, one, "the probability is " + question_.threshold->str()};
    }

    if (std::holds_alternative<Unknown>(answer_.terminating_time.number)) {
      return Residual{{quantities_.time}, {Relation::at_least, 0}, one, "the time of the terminating runs is finite"};
    }
    for (const auto& [threshold, time] : {std::pair(question_.time_threshold, answer_.expected_time),
                                          std::pair(question_.terminating_time_threshold, answer_.terminating_time)}) {
      if (threshold && time.threshold == Verdict::undecided)
        return Residual{{quantities_.time}, *threshold, one, "the time is " + threshold->str()};
    }
    return {};
  }

  void decide_termination() {
    answer_.ast = returns_.decide(start_);
    returns_.fill_remainders();

    if (answer_.ast != Verdict::no) return;
    answer_.past = Verdict::no;
    answer_.expected_time = Measured::of(Infinite{}, demand(question_.time_threshold));
  }

  void measure_probability() {
    const Demand wanted = demand(question_.threshold);
    const bool certain = answer_.ast == Verdict::yes;
    answer_.probability =
        certain ? Measured::of(Exact::of(1, question_.digits), wanted)
                : solver_.measure_probability(quantities_.probability, wanted, answer_.ast == Verdict::no);
    if (system_.is_zero(quantities_.rejected)) return;
    answer_.returned = solver_.measure_probability(quantities_.returned, demand()).number;
    answer_.rejected = solver_.measure_probability(quantities_.rejected, demand()).number;
  }

  void measure_times() {
    const Verdict finite = time_is_finite(system_, quantities_.probability, quantities_.time_of, solver_, returns_);
    if (answer_.ast == Verdict::yes || finite == Verdict::no) answer_.past = finite;
    if (finite == Verdict::undecided) return;

    const auto time = [&](const std::optional<Threshold>& threshold) {
      return finite == Verdict::no ? Measured::of(Infinite{}, demand(threshold))
                                   : solver_.measure(quantities_.time, demand(threshold));
    };

    answer_.terminating_time = time(question_.terminating_time_threshold);
    if (answer_.ast == Verdict::yes || finite == Verdict::no) {
      answer_.expected_time = time(question_.time_threshold);
      answer_.conditional_time = answer_.terminating_time.number;
    } else if (!system_.is_zero(quantities_.probability)) {
      answer_.conditional_time =
          solver_.measure({quantities_.time, no_index, quantities_.probability}, demand()).number;
    }
  }

  Equations& equations_;
  const System& system_;
  Position start_;
  const TerminationQuestion& question_;
  TerminationQuantities quantities_;
  Solver solver_;
  Returns returns_;
  TerminationAnswer answer_;
};

}  // namespace

TerminationAnswer analyse_termination(Equations& equations, const TerminationQuestion& question, Witnesses* witnesses,
                                      const std::function<void(const TerminationAnswer&)>& on_progress) {
  record_size("equations", equations.system.size() - 1);
  record_size("terms", equations.system.term_count());
  return TerminationAnalysis(equations, question, witnesses).run(on_progress);
}

Posterior analyse_posterior(Equations& equations, const Demand& demand, Witnesses* witnesses) {
  record_size("equations", equations.system.size() - 1);
  const PosteriorQuantities quantities = add_posterior_quantities(equations);
  Solver solver(equations.system, witnesses);
  Returns returns(equations, solver, witnesses);
  const bool always_returns =
      equations.system.is_zero(quantities.rejected) && returns.decide(equations.start) == Verdict::yes;
  returns.fill_remainders();

  Posterior result;
  result.measured = {quantities.returned, quantities.rejected, quantities.mean.minuend, quantities.mean.subtrahend};
  for (const auto& outcome : quantities.outcomes) result.measured.push_back(outcome.second);

  for (const auto& [value, variable] : quantities.outcomes)
    result.outcomes.emplace_back(value, solver.measure_probability(variable, demand).number);
  result.returned =
      always_returns ? Exact::of(1, demand.digits) : solver.measure_probability(quantities.returned, demand).number;
  result.rejected = solver.measure_probability(quantities.rejected, demand).number;
  if (quantities.remainder != no_index) {
    result.measured.push_back(quantities.remainder);
    result.remainder = solver.measure_probability(quantities.remainder, demand).number;
    const Verdict finite = time_is_finite(equations.system, quantities.returned, quantities.time_of, solver, returns);
    if (finite == Verdict::no) result.mean = Infinite{};
    if (finite == Verdict::yes) result.mean = solver.measure(quantities.mean, demand).number;
    if (finite != Verdict::yes) std::erase(result.measured, quantities.mean.minuend);
    return result;
  }
  if (result.outcomes.size() == 1) result.mean = Exact::of(result.outcomes[0].first, demand.digits);
  if (result.outcomes.size() > 1) result.mean = solver.measure(quantities.mean, demand).number;
  return result;
}

}  // namespace surely
