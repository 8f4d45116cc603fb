// The variables whose values are proved exactly. All lie in one real number field, which grows by need.
#pragma once

#include <vector>

#include "models/forms/equations/witness.hpp"
#include "support/errors.hpp"

namespace surely {

class ExactValues {
 public:
  // Null if it is not known. The pointer lasts until the next change.
  const FieldElement* find(Variable variable) const {
    return variable < slots_.size() && slots_[variable] != no_index ? &values_[slots_[variable]] : nullptr;
  }
  const std::vector<Variable>& proved() const { return proved_; }  // in the order of proof
  const Field& field() const { return field_; }

  void set(Variable variable, const FieldElement& value) {
    if (const FieldElement* known = find(variable))
      return ensure(*known == value, "two proofs give a variable one value");
    if (variable >= slots_.size()) slots_.resize(variable + 1, no_index);
    const bool is_one = value == values_[0];
    slots_[variable] = is_one ? 0 : static_cast<Index>(values_.size());
    if (!is_one) values_.push_back(value);
    proved_.push_back(variable);
  }

  void extend(const Field& larger, const FieldElement& old_generator) {
    for (FieldElement& value : values_) {
      if (!value.rational()) value = embed(value, old_generator);
    }
    field_ = larger;
  }

 private:
  std::vector<Index> slots_{0};
  std::vector<FieldElement> values_{FieldElement(Rational(1))};  // the many ones share the first
  std::vector<Variable> proved_;
  Field field_;
};

}  // namespace surely
