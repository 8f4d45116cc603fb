#include "solvers/termination/distribution.hpp"

#include "solvers/termination/tail.hpp"

namespace surely {
namespace {

TimeSeries::Known known_to(Solver& solver) {
  return {[&solver](Variable variable) { return solver.exact.values.find(variable); },
          [&solver](Variable variable) { return solver.enclosures().of(variable); }, Unknown{}, nullptr};
}

// A checker expands the series with other roundings. Its enclosure is narrower than this margin, and so lies within.
Number widened(Number number, int digits) {
  auto* bounds = std::get_if<Enclosure>(&number);
  if (!bounds) return number;
  const Precision precision = precision_for(digits + TimeSeries::spare_digits);
  const Rational margin = Rational(10).pow(1 - digits - TimeSeries::spare_digits);
  const Dyadic less = Dyadic::below(Rational(1) - margin, precision), more = Dyadic::above(margin + 1, precision);
  arf_mul(bounds->lower.get(), bounds->lower.get(), less.get(), precision, ARF_RND_FLOOR);
  arf_mul(bounds->upper.get(), bounds->upper.get(), more.get(), precision, ARF_RND_CEIL);
  bounds->upper = std::min(bounds->upper, Dyadic::from(1));
  return number;
}

class DistributionAnalysis {
 public:
  DistributionAnalysis(System& system, const TerminationQuantities& quantities, Solver& solver,
                       const TerminationQuestion& question, TerminationAnswer& answer)
      : system_(system),
        quantities_(quantities),
        solver_(solver),
        question_(question),
        answer_(answer),
        found_(answer.distribution),
        timed_(system, quantities.probability) {}

  void run(const std::function<void()>& publish) {
    const auto& [moments, within, quantile, tail] = question_.distribution;
    found_.never_terminates = system_.is_zero(timed_.goal());
    const bool is_infinite = std::holds_alternative<Infinite>(answer_.terminating_time.number);
    if (is_infinite) found_.moments.assign(moments, found_.variance = Infinite{});
    if (is_infinite || found_.never_terminates) found_.has_tail = Verdict::no;

    publish();
    if (within || quantile) measure_series(publish);
    if (found_.never_terminates || !enclosure_of(answer_.terminating_time.number)) return;
    publish();
    if (moments > 0) measure_moments();
    publish();
    if (tail) found_.tail = bound_tail(system_, timed_, solver_, is_certain(), answer_.measured);
    if (found_.tail) found_.has_tail = Verdict::yes;
  }

 private:
  bool is_certain() const { return answer_.ast == Verdict::yes; }

  Measured probability(const Demand& demand) {
    if (is_certain()) return Measured::of(Exact::of(1, demand.digits), demand);
    return solver_.measure_probability(timed_.goal(), demand, answer_.ast == Verdict::no);
  }

  void measure_series(const std::function<void()>& publish) {
    const DistributionQuestion& asked = question_.distribution;
    const int digits = question_.digits;
    const TimeSeries series(system_, timed_);
    answer_.measured.insert(answer_.measured.end(), series.inputs().begin(), series.inputs().end());

    TimeSeries::Known known = known_to(solver_);
    known.meets = [&](const Threshold& threshold) { return probability({digits, false, threshold}).threshold; };

    // The inputs are fractions in most models. Otherwise they get more digits, and at last their exact values.
    const auto settled = [&](const auto& attempt) {
      constexpr int rounds = 3;
      const bool are_exact = solver_.exact.prove(series.inputs(), 0);
      for (int round = 0;; ++round) {
        const Demand demand{
            (digits + 3 * TimeSeries::spare_digits) << (2 * round), question_.exact || round + 1 == rounds, {}};
        for (const Variable input : series.inputs()) {
          if (!are_exact && !known.exact(input)) solver_.measure(input, demand);
        }
        known.precision = are_exact ? 0 : precision_for(demand.digits);
        const TimeSeries::Result result = attempt();
        if (!result.wants_better_inputs || round + 1 == rounds) return result.number;
      }
    };

    if (asked.within) {
      known.probability = probability({digits + TimeSeries::spare_digits + 2, question_.exact, {}}).number;
      const Number within = settled([&] { return series.within(*asked.within, known, digits, question_.exact); });
      found_.within = widened(within, digits);
      publish();
    }
    if (asked.quantile) found_.quantile = settled([&] { return series.quantile(*asked.quantile, known, digits); });
  }

  void measure_moments() {
    const Moments moments(system_, timed_, quantities_.time_of, question_.distribution.moments);
    const auto measure = [&](const Quotient& quantity) {
      for (const Variable part : {quantity.minuend, quantity.subtrahend, quantity.divisor}) {
        if (part != no_index && part != one) answer_.measured.push_back(part);
      }
      return solver_.measure(quantity, {question_.digits, question_.exact, {}}).number;
    };

    for (Index order = 1; order <= question_.distribution.moments; ++order)
      found_.moments.push_back(measure(moments.moment(order, is_certain())));
    // No enclosure of a difference shows that it is 0.
    found_.variance = timed_.is_constant() ? Exact::of(0, question_.digits) : measure(moments.variance(is_certain()));
  }

  System& system_;
  const TerminationQuantities& quantities_;
  Solver& solver_;
  const TerminationQuestion& question_;
  TerminationAnswer& answer_;
  DistributionAnswer& found_;
  TimedPart timed_;
};

}  // namespace

void measure_distribution(System& system, const TerminationQuantities& quantities, Solver& solver,
                          const TerminationQuestion& question, TerminationAnswer& answer,
                          const std::function<void()>& publish) {
  if (!question.distribution.is_empty())
    DistributionAnalysis(system, quantities, solver, question, answer).run(publish);
}

std::vector<TimeSeries::Point> outline_of_time(Equations equations,
                                               const std::function<bool(const TimeSeries::Point&)>& is_enough) {
  System& system = equations.system;
  const Variable goal = system.add_variables();
  for (const Variable part : system.parts(equations.start)) system.add_term(goal, {Coefficients::unit, part});
  system.seal();

  const TimedPart timed(system, goal);
  const TimeSeries series(system, timed);
  Solver solver(system, nullptr);
  TimeSeries::Known known = known_to(solver);
  known.bounds = [&](Variable input) {
    const Dyadic lower = solver.enclosures().of(input).lower;
    return Enclosure{lower, lower};
  };
  return series.outline(known, is_enough);
}

}  // namespace surely
