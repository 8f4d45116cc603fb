#include "solvers/fixpoint/solver.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "models/forms/equations/quantities.hpp"
#include "solvers/fixpoint/last_resort.hpp"
#include "support/progress.hpp"

namespace surely {
namespace {

constexpr Precision double_bits = std::numeric_limits<double>::digits;
constexpr Precision long_double_bits = std::numeric_limits<long double>::digits;
constexpr std::size_t large_terms = 20'000;
constexpr std::size_t cheap_terms = 3000;  // up to here, fractions are tried unasked

Precision highest_precision(const System& system, int digits) {
  const double words = std::pow(2e7 / static_cast<double>(system.term_count() + 100), 2.0 / 3);
  return std::max({Precision{512}, static_cast<Precision>(64 * words), 8 * precision_for(digits)});
}

bool is_met(const Measured& measured, const Demand& demand) {
  const Enclosure* enclosure = enclosure_of(measured.number);
  return enclosure && enclosure->has_digits(demand.digits) &&
         (!demand.threshold || measured.threshold != Verdict::undecided);
}

}  // namespace

Enclosures& Solver::enclosures() {
  if (!enclosures_) enclosures_ = Enclosures::make(system_, exact.values, double_bits, witnesses_, factor_cache_);
  enclosures_->update();
  return *enclosures_;
}

bool Solver::tighten(int digits) {
  const Precision now = enclosures().precision();
  Precision next = now < long_double_bits ? long_double_bits : 2 * now;
  if (digits > 17 && precision_for(digits) > now) next = std::max(next, precision_for(digits) + 32);
  if (next > highest_precision(system_, digits)) return false;

  // Number fields are left to the questions that need them, so only the first level is tried here.
  exact.prove(enclosures_->troubled(), 0);

  record_size("bits of precision", next);
  const std::vector<Variable> sensitive = enclosures_->sensitive();
  enclosures_.reset();
  enclosures_ = Enclosures::make(system_, exact.values, next, witnesses_, factor_cache_);

  // In a large system the high precision goes only where it is lost, except in the last round.
  const bool is_last = 2 * next > highest_precision(system_, digits);
  if (next > long_double_bits && system_.term_count() > large_terms && digits <= 15 && !sensitive.empty() && !is_last) {
    enclosures_->focus(cone_of(system_, sensitive));
  }
  return true;
}

Measured Solver::current(const Quotient& quantity, const Demand& demand) {
  const bool subtracts = quantity.subtrahend != no_index;
  const FieldElement* minuend = exact.values.find(quantity.minuend);
  const FieldElement* subtrahend = subtracts ? exact.values.find(quantity.subtrahend) : nullptr;
  const FieldElement* divisor = exact.values.find(quantity.divisor);
  if (minuend && divisor && (subtrahend || !subtracts)) {
    const FieldElement value = (subtracts ? *minuend - *subtrahend : *minuend) / *divisor;
    Measured result{value.exact(demand.digits)};
    if (demand.threshold)
      result.threshold = verdict_of(demand.threshold->accepts((value - FieldElement(demand.threshold->bound)).sign()));
    return result;
  }

  Enclosures& bounds = enclosures();
  Enclosure value = bounds.of(quantity.minuend);
  if (subtracts) {
    const Enclosure less = bounds.of(quantity.subtrahend);
    if (!less.upper.is_finite()) return {};
    arf_sub(value.lower.get(), value.lower.get(), less.upper.get(), bounds.precision() + 16, ARF_RND_FLOOR);
    arf_sub(value.upper.get(), value.upper.get(), less.lower.get(), bounds.precision() + 16, ARF_RND_CEIL);
  }

  const Enclosure by = bounds.of(quantity.divisor);
  if (!value.upper.is_finite() || !by.upper.is_finite() || by.lower.sign() <= 0) return {};
  if (quantity.divisor != one) {
    const auto divide = [&](Dyadic& end, bool by_upper, arf_rnd_t rounding) {
      arf_div(end.get(), end.get(), (by_upper ? by.upper : by.lower).get(), bounds.precision() + 16, rounding);
    };
    divide(value.lower, value.lower.sign() > 0, ARF_RND_FLOOR);
    divide(value.upper, value.upper.sign() < 0, ARF_RND_CEIL);
  }
  return Measured::of(value, demand);
}

Measured Solver::measure(const Quotient& quantity, const Demand& demand) {
  std::vector<Variable> variables{quantity.minuend, quantity.divisor};
  if (quantity.subtrahend != no_index) variables.push_back(quantity.subtrahend);
  if (system_.term_count() <= cheap_terms || system_.is_zero(quantity.minuend)) exact.prove(variables, 0);

  for (int round = 0;; ++round) {
    const Measured result = current(quantity, demand);
    const bool met = is_met(result, demand);
    if (std::holds_alternative<Exact>(result.number) || (met && !demand.exact)) return result;

    // Unless it is asked for, the exact value is a way out where more precision does not help, as at a tie.
    const int level = demand.exact ? round : round - 2;
    if (level >= 0 && exact.prove(variables, level)) continue;
    const bool tightened = !met && tighten(demand.digits);
    if (tightened || level < Effort::levels) continue;

    // No witness stands for a decomposition.
    if (!witnesses_ && demand.threshold && result.threshold == Verdict::undecided && quantity.divisor == one &&
        quantity.subtrahend == no_index) {
      const auto sign =
          compare_by_decomposition(system_, exact.values, {&quantity.minuend, 1}, demand.threshold->bound);
      if (sign == 0) return Measured::of(Exact::of(demand.threshold->bound, demand.digits), demand);
      if (sign) return {result.number, verdict_of(demand.threshold->accepts(*sign))};
    }
    return result;
  }
}

Measured Solver::measure_probability(Variable variable, const Demand& demand, bool is_below_one) {
  const bool below_bound = is_below_one && demand.threshold && demand.threshold->bound >= 1;
  Measured result = measure(variable, below_bound ? Demand{demand.digits, demand.exact, {}} : demand);

  const auto* found = std::get_if<Enclosure>(&result.number);
  if (found && found->lower >= Dyadic::from(1) && exact.prove({&variable, 1}, 0)) result = measure(variable, demand);
  if (below_bound) result.threshold = verdict_of(demand.threshold->accepts(-1));

  if (std::holds_alternative<Unknown>(result.number)) result.number = enclosures().of(variable);
  if (auto* enclosure = std::get_if<Enclosure>(&result.number))
    enclosure->upper = std::min(enclosure->upper, Dyadic::from(1));
  return result;
}

}  // namespace surely
