// The steps that give variables their exact values.
#include "proofs/checker/replay.hpp"

namespace surely::proofs {

const FieldElement* Replay::exact(Variable variable) const {
  const auto found = exact_.find(variable);
  return found == exact_.end() ? nullptr : &found->second;
}

std::optional<FieldElement> Replay::exact(const Quotient& quantity) const {
  const FieldElement zero;
  const FieldElement *minuend = exact(quantity.minuend), *divisor = exact(quantity.divisor);
  const FieldElement* subtrahend = quantity.subtrahend == no_index ? &zero : exact(quantity.subtrahend);
  if (!minuend || !subtrahend || !divisor || divisor->is_zero()) return {};
  return (*minuend - *subtrahend) / *divisor;
}

const FieldElement& Replay::known(Variable variable) const {
  const FieldElement* value = exact(variable);
  require(value != nullptr, "it uses a variable whose exact value is not proved");
  return *value;
}

void Replay::set(Variable variable, const FieldElement& value) {
  if (!field_) field_ = value.field();
  require(exact_.try_emplace(variable, value).first->second == value, "a variable has two values");
}

void Replay::check(const witness::Solution& step) {
  require(step.component > 0 && step.component < system_.components().size(), "there is no such component");
  const auto members = system_.components()[step.component];
  require(step.values.size() == members.size(), "it needs one value for each variable of the component");

  for (Index i = 0; i < members.size(); ++i) place_[members[i]] = i;
  const auto y = [&](Variable variable) -> const FieldElement& {
    return place_[variable] == no_index ? known(variable) : step.values[place_[variable]];
  };

  for (const Variable member : members) {
    std::optional<FieldElement> value = FieldElement();
    if (const Quotient* parts = system_.quotient(member)) value = exact(*parts);
    for (const auto& [coefficient, left, right] : system_.terms(member))
      value.value() += y(left) * y(right) * system_.coefficients[coefficient].weight;
    require(value && *value == y(member), "y = f(y) fails");
  }

  if (system_.is_recursive(step.component)) check_least(step);
  for (Index i = 0; i < members.size(); ++i) {
    place_[members[i]] = no_index;
    set(members[i], step.values[i]);
  }
}

void Replay::check_least(const witness::Solution& step) {
  const auto members = system_.components()[step.component];
  require(step.direction.size() == members.size(), "the direction has the wrong length");

  bool is_critical = true;
  for (Index i = 0; i < members.size(); ++i) {
    require(step.values[i].sign() > 0 && step.direction[i].sign() > 0, "a value or the direction is not positive");
    FieldElement room = step.direction[i];
    for (const auto& [coefficient, left, right] : system_.terms(members[i])) {
      for (const auto& [moved, other] : {std::pair(left, right), std::pair(right, left)}) {
        if (place_[moved] == no_index) continue;
        const FieldElement& factor = place_[other] == no_index ? known(other) : step.values[place_[other]];
        room -= step.direction[place_[moved]] * factor * system_.coefficients[coefficient].weight;
      }
    }
    require(room.sign() >= 0, "f'(y) v <= v fails, so the fixed point may not be the least");
    is_critical = is_critical && room.is_zero();
  }

  if (!is_critical) return;
  require(!system_.is_linear(step.component), "a linear component needs f'(y) v < v somewhere");
  critical_components_.push_back(step.component);
}

void Replay::check(const witness::Extension& step) {
  if (!field_) return;
  require(step.old_generator.algebraic() == field_->generator(), "that number is not the old field's generator");
  for (auto& [variable, value] : exact_) value = embed(value, step.old_generator);
  field_ = step.old_generator.field();
}

}  // namespace surely::proofs
