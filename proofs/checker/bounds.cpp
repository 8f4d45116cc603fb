// The steps that bound variables from below and from above. Each inequality is tried in short floats first.
#include <algorithm>

#include "proofs/checker/replay.hpp"

namespace surely::proofs {
namespace {

arf_rnd_t rounding(bool up) { return up ? ARF_RND_CEIL : ARF_RND_FLOOR; }

// False if the sum is infinite, or undefined as 0 times infinity.
bool is_at_most(const Dyadic& sum, const Dyadic& bound) { return sum.is_finite() && sum <= bound; }

}  // namespace

// f'(l) v < v at one of the variables of the current step.
bool Replay::contracts(Variable variable, const std::vector<Dyadic>& direction) const {
  const Dyadic& limit = direction[place_[variable]];
  const auto slope = [&](auto sum, const auto& v, const auto& l) {
    for (const auto& [coefficient, left, right] : system_.terms(variable)) {
      if (place_[left] != no_index) upper_.add_product(sum, coefficient, v(direction[place_[left]]), l(right));
      if (place_[right] != no_index) upper_.add_product(sum, coefficient, l(left), v(direction[place_[right]]));
    }
    return sum;
  };

  const auto above = [](const Dyadic& value) { return ShortFloat::of(value, true); };
  const auto lower_above = [&](Variable input) {
    return lower_.is_long(input) ? above(lower_[input]) : lower_.rounded(input);
  };
  if (slope(ShortFloat(), above, lower_above) < ShortFloat::of(limit, false)) return true;
  const Dyadic sum = slope(Dyadic(), std::identity(), [&](Variable input) { return lower_[input]; });
  return sum.is_finite() && sum < limit;
}

// To be called before the latest lower bound is replaced by one that is at least this.
void Replay::keep_better_lower(Variable variable, ShortFloat fresh) {
  if (lower_.is_long(variable) ? lower_[variable] > fresh.dyadic() : lower_.rounded(variable) > fresh)
    earlier_lower_[variable] = best_lower(variable);
}

Dyadic Replay::best_lower(Variable variable) const {
  const auto earlier = earlier_lower_.find(variable);
  return earlier == earlier_lower_.end() ? lower_[variable] : std::max(lower_[variable], earlier->second);
}

Enclosure Replay::bounds(Variable variable) const {
  Enclosure result{best_lower(variable), upper_[variable]};
  if (const FieldElement* value = exact(variable)) {
    const Ball ball = value->ball(precision_);
    result = {std::max(result.lower, ball.lower()), std::min(result.upper, ball.upper())};
  }
  return result;
}

std::optional<Enclosure> Replay::bounds(const Quotient& quantity) const {
  Enclosure value = bounds(quantity.minuend);
  const Enclosure less = quantity.subtrahend == no_index ? Enclosure{} : bounds(quantity.subtrahend);
  const Enclosure by = bounds(quantity.divisor);
  if (!value.upper.is_finite() || !less.upper.is_finite() || !by.upper.is_finite() || by.lower.sign() <= 0) return {};
  for (const bool up : {false, true}) {
    Dyadic& end = up ? value.upper : value.lower;
    arf_sub(end.get(), end.get(), (up ? less.lower : less.upper).get(), precision_, rounding(up));
    arf_div(end.get(), end.get(), ((end.sign() > 0) == up ? by.lower : by.upper).get(), precision_, rounding(up));
  }
  return value;
}

void Replay::enter(const std::vector<Variable>& variables, const std::vector<Dyadic>& values) {
  require(!variables.empty() && variables.size() == values.size(), "it needs one bound for each of its variables");
  for (Index i = 0; i < variables.size(); ++i) {
    const Variable variable = variables[i];
    require(variable != one && variable < system_.size(), "there is no such variable");
    require(place_[variable] == no_index, "it names a variable twice");
    require(variables.size() == 1 || !system_.terms(variable).empty(), "a variable without terms must stand alone");
    require(values[i].is_finite() && values[i].sign() >= 0, "a bound is negative or infinite");
    place_[variable] = i;
  }
}

void Replay::leave(const std::vector<Variable>& variables) {
  for (const Variable variable : variables) place_[variable] = no_index;
}

// Whether a bound on one variable follows from its exact value or from the parts of its quotient. Nothing if it is
// left to the equation.
std::optional<bool> Replay::follows_directly(const std::vector<Variable>& variables, const Dyadic& value,
                                             bool up) const {
  if (variables.size() > 1) return {};
  if (const FieldElement* known_value = exact(variables[0])) {
    if (const auto rational = known_value->rational()) return up ? value >= *rational : value <= *rational;
    const Ball ball = known_value->ball(precision_);
    return up ? value >= ball.upper() : value <= ball.lower();
  }

  const Quotient* parts = system_.terms(variables[0]).empty() ? system_.quotient(variables[0]) : nullptr;
  if (!parts) return {};
  const Enclosure minuend = bounds(parts->minuend), less = bounds(parts->subtrahend), by = bounds(parts->divisor);
  if (!up && value.sign() == 0) return true;
  Dyadic difference, scaled;
  arf_sub(difference.get(), (up ? minuend.upper : minuend.lower).get(), (up ? less.lower : less.upper).get(),
          precision_, rounding(up));
  arf_mul(scaled.get(), value.get(), (up ? by.lower : by.upper).get(), precision_, rounding(!up));
  return difference.is_finite() && scaled.is_finite() && (up ? difference <= scaled : scaled <= difference);
}

void Replay::check(const witness::Lower& step) {
  const auto& [variables, values, direction] = step;
  enter(variables, values);
  const std::optional<bool> direct = follows_directly(variables, values[0], false);
  require(direct.value_or(true), "the lower bound is too high");
  for (std::size_t i = 0; i < variables.size(); ++i) {
    keep_better_lower(variables[i], ShortFloat::of(values[i], false));
    lower_.set(variables[i], values[i]);
  }

  // A bound that follows directly, or is 0, needs no equation.
  const bool is_trivial = direct || std::ranges::all_of(values, [](const Dyadic& value) { return value.sign() == 0; });
  require(direction.empty() || direction.size() == variables.size(), "the direction has the wrong length");
  for (std::size_t i = 0; !is_trivial && i < direction.size(); ++i)
    require(direction[i].is_finite() && direction[i].sign() > 0, "the direction is not positive");
  for (std::size_t i = 0; !is_trivial && i < variables.size(); ++i) {
    const Variable variable = variables[i];
    require(
        ShortFloat::of(values[i], true) <= lower_.short_value_of(variable) || values[i] <= lower_.value_of(variable),
        "l <= f(l) fails");
    if (direction.empty()) {
      system_.for_each_input(variable, [&](Variable input) {
        require(place_[input] == no_index, "a lower bound on recursive equations needs a direction");
      });
    } else {
      require(contracts(variable, direction), "f'(l) v < v fails");
    }
  }
  leave(variables);
}

void Replay::check(const witness::Upper& step) {
  const auto& [variables, values] = step;
  enter(variables, values);
  const std::optional<bool> direct = follows_directly(variables, values[0], true);
  require(direct.value_or(true), "the upper bound is too low");

  // f(u) <= u is checked at the values of the step. Older bounds that are better are put back afterwards.
  std::vector<std::pair<Variable, Dyadic>> better;
  for (std::size_t i = 0; i < variables.size(); ++i) {
    const Variable variable = variables[i];
    const bool has_bound = upper_.is_long(variable) || !upper_.rounded(variable).is_infinite();
    if (has_bound && upper_[variable] < values[i]) better.emplace_back(variable, upper_[variable]);
    upper_.set(variable, values[i]);
  }

  for (std::size_t i = 0; !direct && i < variables.size(); ++i) {
    require(upper_.short_value_of(variables[i]) <= ShortFloat::of(values[i], false) ||
                is_at_most(upper_.value_of(variables[i]), values[i]),
            "f(u) <= u fails");
  }
  for (const auto& [variable, bound] : better) upper_.set(variable, bound);
  leave(variables);
}

void Replay::check(const Substitution& step) {
  require(step.bits >= 1 && step.bits <= ShortFloat::max_bits, "a substitution has from 1 to 64 bits");
  const auto bits = static_cast<int>(step.bits);
  for (const Variable variable : step.variables) {
    require(variable < system_.size() && !system_.terms(variable).empty(), "there is no such variable with terms");
    const ShortFloat lower = lower_.short_value_of(variable, bits), upper = upper_.short_value_of(variable, bits);
    keep_better_lower(variable, lower);
    lower_.set(variable, lower);
    if (upper < upper_.rounded(variable)) upper_.set(variable, upper);
  }
}

void Replay::check(const witness::Budget& step) {
  require(step.variable < system_.size() && system_.budget_of(step.variable) != no_index, "the variable has no budget");
  const Index budget = system_.budget_of(step.variable);
  Dyadic room = upper_[system_.cap(budget)];
  for (const Variable part : system_.parts(budget)) {
    if (part != step.variable) arf_sub(room.get(), room.get(), best_lower(part).get(), precision_, ARF_RND_CEIL);
  }
  require(step.value.sign() >= 0 && is_at_most(room, step.value), "the budget leaves more than that");
  if (step.value < upper_[step.variable]) upper_.set(step.variable, step.value);
}

}  // namespace surely::proofs
