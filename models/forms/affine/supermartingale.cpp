#include "models/forms/affine/supermartingale.hpp"

#include "algebra/ball.hpp"
#include "support/errors.hpp"
#include "support/idioms.hpp"
#include "support/stop.hpp"

namespace surely {
namespace {

constexpr Precision prospect_bits = 64;

// A ball whose upper end is at least base^exponent, for a base between 0 and 1.
Ball power_above(const Rational& base, const Integer& exponent) {
  const Integer largest = slong{1} << 60;
  Ball power(base, 3 * prospect_bits);
  arb_pow_fmpz(power.get(), power.get(), std::clamp(exponent, -largest, largest).get(), power.precision());
  if (exponent < -largest) arb_indeterminate(power.get());
  return power;
}

// A short rational that is no less than the ball, unless that is huge.
std::optional<Rational> short_bound(const Ball& ball) {
  constexpr slong range = 1 << 16;
  auto bound = computed<Dyadic>(arf_set_round, ball.upper().get(), prospect_bits, ARF_RND_CEIL);
  if (!bound.is_finite() || arf_cmp_2exp_si(bound.get(), range) > 0) return {};
  if (bound.sign() > 0 && arf_cmp_2exp_si(bound.get(), -range) < 0) arf_set_si_2exp_si(bound.get(), 1, -range);
  return bound.rational();
}

std::optional<Rational> short_bound(const Rational& value) {
  return value.bits() <= prospect_bits ? value : short_bound(Ball(value, prospect_bits));
}

Expr formula_of(const AffineForm& form, const std::vector<std::string>& names) {
  Expr::Parts parts;
  for (const int sign : {1, -1})
    for (const auto& [variable, coefficient] : form.terms)
      if (coefficient.sign() == sign) parts.push_back(Expr::product({coefficient, Expr::name(names[variable])}));
  parts.emplace_back(form.constant);
  return Expr::sum(parts);
}

}  // namespace

std::vector<Rational> AffineClaim::numbers(const AffineProgram& program) const {
  std::vector<Rational> result;
  const auto count = [&](const auto& items) { result.emplace_back(std::ssize(items)); };
  const auto write = [&](const std::vector<AffineForm>& forms) {
    for (const AffineForm& form : forms) {
      result.push_back(form.constant);
      for (Index variable = 0; variable < program.variables.size(); ++variable)
        result.push_back(form.coefficient(variable));
    }
  };

  for (const Inequalities& invariant : invariants) {
    count(invariant);
    write(invariant);
  }
  for (const auto* functions : {&ranks, &costs}) {
    count(*functions);
    std::ranges::for_each(*functions, write);
  }
  count(exponentials);
  for (const ExponentialFunction& function : exponentials) {
    result.push_back(function.base);
    result.insert(result.end(), function.weights.begin(), function.weights.end());
    write(function.exponents);
  }
  result.insert(result.end(), owners.begin(), owners.end());
  result.emplace_back(avoided);
  return result;
}

// Reads a hint from front to back, and fills in the supermartingale.
class Supermartingale::Checker {
 public:
  struct Refused {};

  Checker(Supermartingale& result, const Prover& prover)
      : result_(result), program_(*result.program_), claim_(result.claim_), prover_(prover) {}

  void run() {
    read_claim();

    // The start satisfies its invariant, and by induction over the cases so does every reachable state.
    require(claim_.invariants.at(0).empty());
    for (Index location = 0; location < program_.locations.size(); ++location) {
      if (!assume(location, {})) continue;
      for (const auto* functions : {&claim_.ranks, &claim_.costs})
        for (const AffineFunction& function : *functions) require(least(function[location]) >= 0);
    }
    for (Index index = 0; index < program_.cases.size(); ++index) {
      const AffineCase& each = program_.cases[index];
      if (assume(each.source, each.guard)) check(each, claim_.owners[index]);
    }
    require(position_ == result_.hint_.size());
  }

 private:
  static void require(bool condition) {
    if (!condition) throw Refused();
  }

  Rational number() {
    require(position_ < result_.hint_.size());
    return result_.hint_[position_++];
  }

  Index natural() {
    const Rational value = number();
    require(value.is_integer() && value >= 0 && value < no_index);
    return static_cast<Index>(*value.numerator().small());
  }

  std::vector<AffineForm> forms(std::size_t count, bool are_integral) {
    std::vector<AffineForm> result;
    while (result.size() < count) {
      AffineForm form{number()};
      for (Index variable = 0; variable < program_.variables.size(); ++variable)
        form.add(AffineForm::variable(variable), number());
      require(!are_integral || form.is_integral());
      result.push_back(std::move(form));
    }
    return result;
  }

  void read_claim() {
    const std::size_t locations = program_.locations.size();
    while (claim_.invariants.size() < locations) claim_.invariants.push_back(forms(natural(), true));
    for (auto* functions : {&claim_.ranks, &claim_.costs})
      for (Index left = natural(); left > 0; --left) functions->push_back(forms(locations, false));
    for (Index left = natural(); left > 0; --left) {
      ExponentialFunction& function = claim_.exponentials.emplace_back();
      function.base = number();
      while (function.weights.size() < locations) function.weights.push_back(number());
      function.exponents = forms(locations, true);
      require(function.base > 0 && function.base < 1 && std::ranges::min(function.weights) >= 0);
    }
    while (claim_.owners.size() < program_.cases.size()) claim_.owners.push_back(natural());
    claim_.avoided = natural();
    require((claim_.avoided & claim_.avoided >> 1 & 0x55555555) == 0);
    require(claim_.costs.size() <= 1 && (claim_.ranks.empty() || claim_.exponentials.empty()));
  }

  // Sets the premises of what follows. False if they are shown to contradict each other.
  bool assume(Index location, const Inequalities& guard) {
    premises_ = claim_.invariants[location];
    premises_.insert(premises_.end(), guard.begin(), guard.end());
    return least({}) <= 0;
  }

  // A lower bound on the form under the premises.
  Rational least(AffineForm form) {
    stop_if_told();
    if (prover_) std::ranges::move(prover_(premises_, form), std::back_inserter(result_.hint_));
    for (const AffineForm& premise : premises_) {
      const Rational multiplier = number();
      require(multiplier >= 0);
      form.add(premise, -multiplier);
    }
    require(form.is_constant());
    return form.constant;
  }

  // By how much the function falls in expectation. It is 0 after the end.
  static AffineForm fall(const AffineFunction& function, const AffineCase& each) {
    AffineForm result = function[each.source];
    for (const AffineOutcome& outcome : each.outcomes)
      if (outcome.goes_on()) result.add(function[outcome.target].after(outcome.update), -outcome.probability);
    return result;
  }

  void check(const AffineCase& each, Index owner) {
    require(!each.reaches(AffineOutcome::error));
    AffineForm cost;
    for (const AffineOutcome& outcome : each.outcomes) {
      cost.add(outcome.cost, outcome.probability);
      result_.longest_round_ = std::max(result_.longest_round_, outcome.steps);
      if (!outcome.goes_on()) continue;
      // An integer above -1 is at least 0.
      for (const AffineForm& form : claim_.invariants[outcome.target]) require(least(form.after(outcome.update)) > -1);
    }
    if (each.branches & claim_.avoided) return;
    for (const AffineFunction& function : claim_.costs) require(least(fall(function, each) - cost) >= 0);

    if (result_.proves_termination()) {
      require(owner < claim_.ranks.size());
      for (Index level = 0; level <= owner; ++level)
        require(least(fall(claim_.ranks[level], each)) >= (level == owner ? each.duration() : 0));
    } else {
      require(owner < claim_.exponentials.size() || !each.reaches(AffineOutcome::end));
      for (Index index = 0; index < claim_.exponentials.size(); ++index)
        check_shrinking(claim_.exponentials[index], each, index == owner);
    }
  }

  void check_shrinking(const ExponentialFunction& function, const AffineCase& each, bool owns_end) {
    Ball ratio;  // of the expected next value to the present one
    for (const AffineOutcome& outcome : each.outcomes) {
      const Rational weight = outcome.goes_on() ? function.weights[outcome.target] : owns_end ? 1 : 0;
      if (weight.is_zero()) continue;
      require(function.weights[each.source] > 0);
      const AffineForm next =
          outcome.goes_on() ? function.exponents[outcome.target].after(outcome.update) : AffineForm();
      ratio += Ball(outcome.probability * weight / function.weights[each.source], 2 * prospect_bits) *
               power_above(function.base, least(next - function.exponents[each.source]).ceil());
    }

    const std::optional<Rational> rate = short_bound(ratio);
    require(rate && *rate < 1);
    result_.rate_ = std::max(result_.rate_, *rate);
  }

  Supermartingale& result_;
  const AffineProgram& program_;
  AffineClaim& claim_;
  const Prover& prover_;
  std::size_t position_ = 0;
  Inequalities premises_;
};

std::optional<Supermartingale> Supermartingale::checked(std::shared_ptr<const AffineProgram> program,
                                                        std::vector<Rational> hint, const Prover& prover) {
  Supermartingale result;
  result.program_ = std::move(program);
  result.hint_ = std::move(hint);
  try {
    Checker(result, prover).run();
  } catch (const Checker::Refused&) {
    return {};
  }
  return result;
}

Prospects Supermartingale::at(const AffineState& state) const {
  const auto value = [&](const AffineFunction& function) { return function[state.location].at(state.values); };
  for (const AffineForm& form : claim_.invariants.at(state.location))
    ensure(form.at(state.values) >= 0, "a reachable state satisfies the invariant");

  Prospects result{1, {}, {}};
  if (!claim_.costs.empty()) result.cost = short_bound(value(claim_.costs[0]));
  if (claim_.ranks.size() == 1) result.time = short_bound(value(claim_.ranks[0]));
  if (proves_termination()) return result;

  Ball sum;
  for (const ExponentialFunction& function : claim_.exponentials)
    if (const Rational& weight = function.weights[state.location]; weight > 0)
      sum += Ball(weight, 2 * prospect_bits) * power_above(function.base, value(function.exponents).floor());
  if (const std::optional<Rational> bound = short_bound(sum)) {
    // If the end comes in round k with probability p(k), then the sum of p(k) / rate^k is at most the bound.
    // And k <= 1 / (rate^k (1 - rate)).
    result.probability = std::min<Rational>(*bound, 1);
    result.time = short_bound(std::max<Rational>(*bound, 1) * longest_round_ / (1 - rate_));
  }
  return result;
}

std::string Supermartingale::name() const {
  const char* kind = !proves_termination()      ? "an exponential"
                     : claim_.ranks.size() == 1 ? "a ranking"
                                                : "a lexicographic ranking";
  return std::string(kind) + " supermartingale" + (is_for_every_scheduler() ? "" : " for one scheduler");
}

std::vector<std::pair<std::string, Expr>> Supermartingale::terms() const {
  constexpr std::size_t most = 4;
  std::vector<std::pair<std::string, Expr>> result;
  for (Index location = 1; location < program_->locations.size() && result.size() < most; ++location) {
    if (claim_.invariants[location] == Inequalities{{-1}}) continue;  // no run comes here

    Expr::Parts parts;
    for (const AffineFunction& rank : claim_.ranks) parts.push_back(formula_of(rank[location], program_->variables));
    for (const ExponentialFunction& function : claim_.exponentials) {
      const AffineForm& exponent = function.exponents[location];
      const Expr logarithm =
          Expr::product({formula_of(exponent * -1, program_->variables), Expr::call("log", {1 / function.base})});
      const Expr power = exponent == AffineForm() ? Rational(1) : Expr::call("exp", {logarithm});
      parts.push_back(Expr::product({function.weights[location], power}));
    }
    // A call without a name is a tuple.
    result.emplace_back(program_->locations[location],
                        claim_.ranks.size() > 1 ? Expr::call("", parts) : Expr::sum(parts));
  }
  return result;
}

}  // namespace surely
