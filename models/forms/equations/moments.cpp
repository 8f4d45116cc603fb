#include "models/forms/equations/moments.hpp"

#include <algorithm>
#include <map>

#include "algebra/ball.hpp"
#include "models/forms/equations/quantities.hpp"
#include "support/progress.hpp"

namespace surely {
namespace {

// At least rate^-steps. Each operation is correctly rounded, so every machine gets the same number.
std::optional<Rational> growth_over(const Rational& steps, const Rational& rate) {
  constexpr slong most_bits = 1 << 16;
  const Precision precision = 2 * rate.bits() + 64;
  const Rational z = Rational(1) / rate;
  const Integer whole = steps.floor();

  // Between two whole powers, the chord lies above.
  Dyadic result = Dyadic::above((steps - whole) * (z - 1) + 1, precision), square = Dyadic::above(z, precision);
  for (slong bit = 0; bit < whole.bits(); ++bit) {
    if (fmpz_tstbit(whole.get(), bit)) arf_mul(result.get(), result.get(), square.get(), precision, ARF_RND_CEIL);
    arf_mul(square.get(), square.get(), square.get(), precision, ARF_RND_CEIL);
  }
  return arf_cmpabs_2exp_si(result.get(), most_bits) < 0 ? result.rational() : std::nullopt;
}

}  // namespace

TimedPart::TimedPart(const System& system, Variable goal) : goal_(goal), place_(system.size(), no_index) {
  const std::vector<bool> needed = cone_of(system, {&goal, 1}), timed = timed_components(system);
  for (const Variable variable : system.components().items()) {
    if (!needed[variable] || !timed[system.component_of(variable)]) continue;
    place_[variable] = static_cast<Index>(members_.size());
    members_.push_back(variable);
  }
  find_longest(system);
}

// The time is bounded exactly if no cycle adds any. The members of a component then have the same longest time.
void TimedPart::find_longest(const System& system) {
  std::vector<Rational> longest(system.components().size());
  const auto time_of = [&](const Term& term) {
    return system.coefficients[term.coefficient].steps + longest[system.component_of(term.left)] +
           longest[system.component_of(term.right)];
  };

  bool is_constant = true;
  for (std::size_t at = 0; at < members_.size();) {
    const Index component = system.component_of(members_[at]);
    const auto members = system.components()[component];
    at += members.size();

    Rational most;
    for (const Variable member : members) {
      for (const Term& term : system.terms(member)) most = std::max(most, time_of(term));
    }
    longest[component] = most;
    for (const Variable member : members) {
      for (const Term& term : system.terms(member)) {
        if (time_of(term) > most) return;
        is_constant = is_constant && time_of(term) == most;
      }
    }
  }
  longest_ = longest[system.component_of(goal_)];
  is_constant_ = is_constant;
}

Moments::Moments(System& system, const TimedPart& timed, std::span<const Variable> time_of, Index count) {
  const Phase phase("equations");
  count = std::max<Index>(count, 2);
  std::vector<Rational> factorials{1};
  for (slong order = 1; order <= count; ++order) factorials.push_back(factorials.back() * order);

  // A variable's coefficient of t^order, or no_index for 0.
  std::vector<Variable> firsts(2);
  const auto derived = [&](Variable variable, Index order) {
    if (order == 0) return variable;
    return !timed.has(variable) ? no_index : order == 1 ? time_of[variable] : firsts[order] + timed.place(variable);
  };

  // The same for weight * exp(steps * t).
  std::map<std::pair<Index, Index>, Index> known;
  const auto derived_weight = [&](Index coefficient, Index order) {
    return memoised(known, {coefficient, order}, [&] {
      const Coefficient plain = system.coefficients[coefficient];
      return system.coefficients.intern({plain.weight * plain.steps.pow(order) / factorials[order]});
    });
  };

  for (Index order = 2; order <= count; ++order) {
    firsts.push_back(system.add_variables(static_cast<Index>(timed.members().size())));
    for (const Variable variable : timed.members()) {
      note_progress(variable);
      for (const auto& [coefficient, left, right] : system.terms(variable)) {
        const Index most_own = system.coefficients[coefficient].steps.is_zero() ? 0 : order;
        for (Index own = 0; own <= most_own; ++own) {
          const Index weight = own == 0 ? coefficient : derived_weight(coefficient, own);
          for (Index of_left = 0; own + of_left <= order; ++of_left) {
            const Term term{weight, derived(left, of_left), derived(right, order - own - of_left)};
            if (term.left != no_index && term.right != no_index) system.add_term(derived(variable, order), term);
          }
        }
      }
    }
    system.seal();
  }

  sums_.push_back(timed.goal());
  for (Index order = 1; order <= count; ++order) {
    sums_.push_back(system.add_variables());
    if (timed.has(timed.goal()))
      system.add_term(sums_[order], {system.coefficients.intern({factorials[order]}), derived(timed.goal(), order)});
  }
  products_ = system.add_variables(3);
  system.add_term(products_, {Coefficients::unit, sums_[2], sums_[0]});
  system.add_term(products_ + 1, {Coefficients::unit, sums_[1], sums_[1]});
  system.add_term(products_ + 2, {Coefficients::unit, sums_[0], sums_[0]});
  system.seal();
}

Quotient Moments::variance(bool is_certain) const {
  return is_certain ? Quotient{sums_[2], products_ + 1, one} : Quotient{products_, products_ + 1, products_ + 2};
}

Variable add_tilted(const System& system, const TimedPart& timed, const Rational& rate, System& into,
                    const std::function<Variable(Variable)>& untimed) {
  ensure(rate.sign() > 0 && rate < 1, "a rate lies between 0 and 1");
  std::vector<Index> tilted(system.coefficients.size(), no_index);
  for (const Variable variable : timed.members()) {
    for (const Term& term : system.terms(variable)) {
      if (tilted[term.coefficient] != no_index) continue;
      const Coefficient plain = system.coefficients[term.coefficient];
      const std::optional<Rational> growth = growth_over(plain.steps, rate);
      if (!growth) return no_index;
      tilted[term.coefficient] = into.coefficients.intern({plain.weight * *growth});
    }
  }

  const Variable first = into.add_variables(static_cast<Index>(timed.members().size()));
  const auto twin = [&](Variable variable) {
    return timed.has(variable) ? first + timed.place(variable) : untimed(variable);
  };
  for (const Variable variable : timed.members()) {
    for (const auto& [coefficient, left, right] : system.terms(variable))
      into.add_term(twin(variable), {tilted[coefficient], twin(left), twin(right)});
  }
  const Variable goal = twin(timed.goal());
  into.seal();
  return goal;
}

}  // namespace surely
