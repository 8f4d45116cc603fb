#include "solvers/fixpoint/exact_values.hpp"

#include "support/errors.hpp"

namespace surely {

void ExactValues::set(Variable variable, const FieldElement& value) {
  if (const FieldElement* known = find(variable))
    return ensure(*known == value, "two proofs give a variable one value");
  if (variable >= slots_.size()) slots_.resize(variable + 1, no_index);
  const bool is_one = value == values_[0];
  slots_[variable] = is_one ? 0 : static_cast<Index>(values_.size());
  if (!is_one) values_.push_back(value);
  proved_.push_back(variable);
}

void ExactValues::extend(const Field& larger, const FieldElement& old_generator) {
  for (FieldElement& value : values_) {
    if (!value.rational()) value = embed(value, old_generator);
  }
  field_ = larger;
}

}  // namespace surely
