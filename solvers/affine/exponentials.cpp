#include "solvers/affine/exponentials.hpp"

#include <cmath>
#include <limits>

#include "algebra/ball.hpp"
#include "support/graph.hpp"
#include "support/idioms.hpp"

namespace surely::affine {
namespace {

constexpr double log_of_zero = -std::numeric_limits<double>::infinity();

double log_of_sum(double a, double b) {
  return std::min(a, b) == log_of_zero ? std::max(a, b) : std::max(a, b) + std::log1p(std::exp(-std::abs(a - b)));
}

Rational simplest_with_log_between(double lower, double upper) {
  const auto exponential = [](long double value) { return *Dyadic::from(std::exp(value)).rational(); };
  return simplest_between(exponential(lower), exponential(upper));
}

// One function weight * exp(-steepness * exponent), for the end of one case and any others that it happens to cover.
// Weights are kept as logarithms.
class ExponentialSearch {
 public:
  ExponentialSearch(const Invariants& invariants, Work& work)
      : invariants_(invariants), work_(work), is_live_(invariants.at.size()) {}

  bool add_to(AffineClaim& claim, const Invariants::Possible& ending) {
    mark_ancestors(ending.rule->source);
    if (!find_exponents(ending)) return false;
    collect_jumps(claim);

    const double best = best_steepness();
    function_.base = simplest_with_log_between(-best * 1.05, -best * 0.95);
    if (function_.base >= 1) return false;
    steepness_ = -std::log1p((function_.base - 1).approximate());
    const double rate = std::max(std::exp(balance()), 0.5);
    if (!(rate < 1) || !fix_weights(rate + (1 - rate) / 16)) return false;
    claim.exponentials.push_back(std::move(function_));
    return true;
  }

 private:
  struct Jump {
    Index target;
    double log_probability, rise;  // the exponent rises by at least that
  };
  struct Round {
    Index source;
    std::vector<Jump> jumps = {};
  };

  bool is_live(const AffineOutcome& outcome) const { return outcome.goes_on() && is_live_[outcome.target]; }

  // The function is 0 wherever its end is out of reach.
  void mark_ancestors(Index location) {
    is_live_[location] = true;
    for (bool grows = true; std::exchange(grows, false);) {
      for (const auto& each : invariants_.cases) {
        work_.spend(1 + each.rule->outcomes.size() / 8);
        if (is_live_[each.rule->source]) continue;
        if (std::ranges::any_of(each.rule->outcomes, [&](const auto& outcome) { return is_live(outcome); }))
          is_live_[each.rule->source] = grows = true;
      }
    }
  }

  bool find_exponents(const Invariants::Possible& ending) {
    FunctionSearch search(invariants_, work_);
    const AffineForm drop = search.nonnegative_variable();
    OpenForm at_end;
    search.add_value(at_end, ending.rule->source, -1);
    search.require_on(ending.premises, at_end);
    for (const auto& each : invariants_.cases) {
      OpenForm drift{{-1}};
      bool leaks = false;
      for (const AffineOutcome& outcome : each.rule->outcomes) {
        leaks |= !is_live(outcome);
        if (!is_live(outcome)) continue;
        OpenForm rise{drop};
        search.add_next(rise, outcome, 1);
        search.add_value(rise, each.rule->source, -1);
        search.require_on(each.premises, rise);
        search.add_next(drift, outcome, outcome.probability);
      }
      // A case that loses some of its mass shrinks the function without any drift.
      search.add_value(drift, each.rule->source, -1);
      if (!leaks) search.require_on(each.premises, drift);
    }
    const std::optional<Rational> largest_drop = search.minimise(drop);
    if (!largest_drop) return false;

    // The exponents get coprime integers as coefficients. Their constants are a first guess at the weights.
    const AffineFunction found = search.solution();
    Rational unit;
    for (Index location = 0; location < found.size(); ++location)
      if (is_live_[location]) unit = computed<Rational>(fmpq_gcd, unit.get(), found[location].content().get());
    if (unit.is_zero()) unit = 1;
    for (Index location = 0; location < found.size(); ++location) {
      const AffineForm form = found[location] * (is_live_[location] ? 1 / unit : 0);
      function_.exponents.push_back({0, form.terms});
      offsets_.push_back(form.constant.approximate());
    }
    scale_ = (std::max<Rational>(*largest_drop, 1) / unit).approximate();
    return scale_ > 1e-100 && scale_ < 1e100;
  }

  void collect_jumps(AffineClaim& claim) {
    std::vector<std::vector<Index>> successors(is_live_.size());
    for (const auto& each : invariants_.cases) {
      if (!is_live_[each.rule->source]) continue;
      Simplex region(work_, invariants_.dimension(), each.premises);
      Round& round = rounds_.emplace_back(Round{each.rule->source});
      const bool is_unowned = claim.owners[each.index] == no_index;
      for (const AffineOutcome& outcome : each.rule->outcomes) {
        if (outcome.goes_on() ? !is_live(outcome) : !is_unowned) continue;
        const AffineForm next =
            outcome.goes_on() ? function_.exponents[outcome.target].after(outcome.update) : AffineForm();
        const std::optional<Rational> rise = region.minimise(next - function_.exponents[round.source]);
        if (!rise) continue;  // an end that is left to another function
        round.jumps.push_back(
            {outcome.target, std::log(outcome.probability.approximate()), Rational(rise->ceil()).approximate()});
        if (outcome.goes_on()) {
          successors[round.source].push_back(outcome.target);
        } else {
          claim.owners[each.index] = static_cast<Index>(claim.exponentials.size());
        }
      }
    }

    Graph graph;
    for (const auto& targets : successors) graph.add_row(targets);
    components_ = strong_components(graph);
  }

  // The logarithm of the expected next weight over the present one: from the jumps within a component, or the others.
  double ratio(const Round& round, bool within) const {
    work_.spend(1 + round.jumps.size() / 2);
    double sum = log_of_zero;
    for (const Jump& jump : round.jumps) {
      const bool ends = jump.target == AffineOutcome::end;
      if (within == (!ends && components_.of[jump.target] == components_.of[round.source]))
        sum = log_of_sum(sum, jump.log_probability - steepness_ * jump.rise + (ends ? 0 : weights_[jump.target]));
    }
    return sum - weights_[round.source];
  }

  // A damped power iteration in each component. Gives the logarithm of the rate that the weights achieve there.
  double balance() {
    weights_ = mapped(offsets_, [&](double offset) { return -steepness_ * offset; });
    double last = -log_of_zero;
    for (int iteration = 0;; ++iteration) {
      std::vector<double> ratios(weights_.size(), log_of_zero);
      for (const Round& round : rounds_) ratios[round.source] = std::max(ratios[round.source], ratio(round, true));
      const double rate = std::ranges::max(ratios);
      if (iteration % 16 == 0 && (iteration == 128 || !(std::exchange(last, rate) - rate > std::abs(rate) / 256)))
        return rate;
      for (std::size_t location = 0; location < weights_.size(); ++location)
        if (ratios[location] > log_of_zero) weights_[location] += ratios[location] / 2;
    }
  }

  // The logarithm of the rate is convex in the steepness, so a ternary search finds its minimum.
  double best_steepness() {
    const auto rate_at = [&](double logarithm) {
      steepness_ = std::exp(logarithm) / scale_;
      return balance();
    };
    double lower = -18, upper = std::min(2.0, std::log(8 * scale_));
    while (upper - lower > 0.02) {
      const double left = lower * 0.55 + upper * 0.45, right = lower * 0.45 + upper * 0.55;
      if (rate_at(left) <= rate_at(right)) {
        upper = right;
      } else {
        lower = left;
      }
    }
    return std::exp(upper) / scale_;
  }

  // Bottom up, scales each component until what leaves it fits below the rate too, and rounds its weights.
  bool fix_weights(double rate) {
    function_.weights.resize(weights_.size());
    for (Index component = 0; component < components_.members.size(); ++component) {
      const auto members = components_.members[component];
      if (!is_live_[members[0]]) continue;
      double shift = log_of_zero;
      for (const Round& round : rounds_)
        if (components_.of[round.source] == component)
          shift = std::max(shift, ratio(round, false) - std::log(rate - std::exp(ratio(round, true))));

      for (const Index location : members) {
        double weight = weights_[location] + shift;
        if (!(std::abs(weight) < 1e15)) return false;
        // A weight that would be long goes into the exponent.
        const double offset = std::abs(weight) > 8 ? std::round(-weight / steepness_) : 0;
        weight += offset * steepness_;
        function_.exponents[location].constant = *Dyadic::from(offset).rational();
        function_.weights[location] =
            simplest_with_log_between(weight, weight + (members.size() == 1 ? 0.7 : (1 - rate) / 16));
        weights_[location] = std::log(function_.weights[location].approximate()) - offset * steepness_;
      }
    }
    return true;
  }

  const Invariants& invariants_;
  Work& work_;
  std::vector<bool> is_live_;
  ExponentialFunction function_;
  std::vector<double> offsets_, weights_;  // for each location
  double scale_ = 1;                       // of a jump of the exponent
  double steepness_ = 0;
  std::vector<Round> rounds_;
  Components components_;
};

}  // namespace

std::optional<AffineClaim> propose_exponentials(const Invariants& invariants, Work& work) {
  AffineClaim claim;
  claim.owners.assign(invariants.program->cases.size(), no_index);
  for (const auto& each : invariants.cases) {
    if (!each.rule->reaches(AffineOutcome::end) || claim.owners[each.index] != no_index) continue;
    if (!ExponentialSearch(invariants, work).add_to(claim, each)) return {};
  }
  std::ranges::replace(claim.owners, no_index, 0);
  return claim;
}

}  // namespace surely::affine
