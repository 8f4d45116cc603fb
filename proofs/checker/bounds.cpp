// The steps that bound variables from below and from above.
#include <algorithm>

#include "proofs/checker/replay.hpp"

namespace surely::proofs {
namespace {

arf_rnd_t rounding(bool up) { return up ? ARF_RND_CEIL : ARF_RND_FLOOR; }

// False if the sum is infinite, or undefined as 0 times infinity.
bool is_at_most(const Dyadic& sum, const Dyadic& bound) { return sum.is_finite() && sum <= bound; }

}  // namespace

void Replay::add_product(Dyadic& sum, Index coefficient, const Dyadic& a, const Dyadic& b, bool up) const {
  Dyadic product;
  arf_mul(product.get(), a.get(), b.get(), precision_, rounding(up));
  if (coefficient != Coefficients::unit) {
    const Enclosure& weight = weights_[coefficient];
    arf_mul(product.get(), product.get(), (up ? weight.upper : weight.lower).get(), precision_, rounding(up));
  }
  arf_add(sum.get(), sum.get(), product.get(), precision_, rounding(up));
}

// f at the upper bounds, rounded up, or at the lower bounds, rounded down.
Dyadic Replay::value_of(Variable variable, bool up) const {
  const std::vector<Dyadic>& x = up ? upper_ : lower_;
  Dyadic sum;
  for (const auto& [coefficient, left, right] : system_.terms(variable))
    add_product(sum, coefficient, x[left], x[right], up);
  return sum;
}

// f'(l) v in the variables of the current step, rounded up.
Dyadic Replay::slope_of(Variable variable, const std::vector<Dyadic>& direction) const {
  Dyadic sum;
  for (const auto& [coefficient, left, right] : system_.terms(variable)) {
    if (place_[left] != no_index) add_product(sum, coefficient, direction[place_[left]], lower_[right], true);
    if (place_[right] != no_index) add_product(sum, coefficient, lower_[left], direction[place_[right]], true);
  }
  return sum;
}

Enclosure Replay::bounds(Variable variable) const {
  Enclosure result{best_lower_[variable], upper_[variable]};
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
  for (std::size_t i = 0; i < variables.size(); ++i) lower_[variables[i]] = values[i];
  const bool is_trivial = direct || std::ranges::all_of(values, [](const Dyadic& value) { return value.sign() == 0; });
  require(direction.empty() || direction.size() == variables.size(), "the direction has the wrong length");
  for (std::size_t i = 0; !is_trivial && i < variables.size(); ++i) {
    require(values[i] <= value_of(variables[i], false), "l <= f(l) fails");
    if (direction.empty()) {
      system_.for_each_input(variables[i], [&](Variable input) {
        require(place_[input] == no_index, "a lower bound on recursive equations needs a direction");
      });
    } else {
      require(direction[i].is_finite() && direction[i].sign() > 0, "the direction is not positive");
      const Dyadic slope = slope_of(variables[i], direction);
      require(slope.is_finite() && slope < direction[i], "f'(l) v < v fails");
    }
  }
  for (std::size_t i = 0; i < variables.size(); ++i) {
    if (values[i] > best_lower_[variables[i]]) best_lower_[variables[i]] = values[i];
  }
  leave(variables);
}

void Replay::check(const witness::Upper& step) {
  const auto& [variables, values] = step;
  enter(variables, values);
  const std::optional<bool> direct = follows_directly(variables, values[0], true);
  require(direct.value_or(true), "the upper bound is too low");
  std::vector<Dyadic> before;
  for (std::size_t i = 0; i < variables.size(); ++i) before.push_back(std::exchange(upper_[variables[i]], values[i]));
  for (std::size_t i = 0; !direct && i < variables.size(); ++i)
    require(is_at_most(value_of(variables[i], true), values[i]), "f(u) <= u fails");
  for (std::size_t i = 0; i < variables.size(); ++i) {
    if (before[i] < values[i]) upper_[variables[i]] = before[i];
  }
  leave(variables);
}

void Replay::check(const witness::Budget& step) {
  require(step.variable < system_.size() && system_.budget_of(step.variable) != no_index, "the variable has no budget");
  const Index budget = system_.budget_of(step.variable);
  Dyadic room = upper_[system_.cap(budget)];
  for (const Variable part : system_.parts(budget)) {
    if (part != step.variable) arf_sub(room.get(), room.get(), best_lower_[part].get(), precision_, ARF_RND_CEIL);
  }
  require(is_at_most(room, step.value), "the budget leaves more than that");
  if (step.value < upper_[step.variable]) upper_[step.variable] = step.value;
}

}  // namespace surely::proofs
