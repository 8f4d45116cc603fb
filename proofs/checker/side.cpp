#include "proofs/checker/side.hpp"

namespace surely::proofs {

void Side::follow_system() {
  for (auto index = static_cast<Index>(weights_.size()); index < system_.coefficients.size(); ++index) {
    const Rational& weight = system_.coefficients[index].weight;
    weights_.push_back(up_ ? Dyadic::above(weight, precision_) : Dyadic::below(weight, precision_));
    short_weights_.push_back(ShortFloat::of(weights_.back(), up_));
  }
  short_.resize(system_.size(), up_ ? ShortFloat::infinity() : ShortFloat());
  set(one, Dyadic::from(1));
}

void Side::set(Variable variable, ShortFloat value) {
  short_[variable] = value;
  if (is_long(variable)) is_long_[variable] = false;
}

void Side::set(Variable variable, const Dyadic& value) {
  set(variable, ShortFloat::of(value, up_));
  if (ShortFloat::holds_exactly(value)) return;
  long_.resize(short_.size());
  is_long_.resize(short_.size());
  long_[variable] = value;
  is_long_[variable] = true;
}

void Side::add_product(Dyadic& sum, Index coefficient, const Dyadic& a, const Dyadic& b) const {
  const arf_rnd_t rounding = up_ ? ARF_RND_CEIL : ARF_RND_FLOOR;
  Dyadic product;
  arf_mul(product.get(), a.get(), b.get(), precision_, rounding);
  if (coefficient != Coefficients::unit)
    arf_mul(product.get(), product.get(), weights_[coefficient].get(), precision_, rounding);
  arf_add(sum.get(), sum.get(), product.get(), precision_, rounding);
}

void Side::add_product(ShortFloat& sum, Index coefficient, ShortFloat a, ShortFloat b, int bits) const {
  const ShortFloat::Rounding rounding{up_, bits};
  sum = sum.plus(short_weights_[coefficient].rounded(rounding).times(a, rounding).times(b, rounding), rounding);
}

Dyadic Side::value_of(Variable variable) const {
  Dyadic sum;
  for (const auto& [coefficient, left, right] : system_.terms(variable))
    add_product(sum, coefficient, (*this)[left], (*this)[right]);
  return sum;
}

ShortFloat Side::short_value_of(Variable variable, int bits) const {
  ShortFloat sum;
  for (const auto& [coefficient, left, right] : system_.terms(variable))
    add_product(sum, coefficient, short_[left], short_[right], bits);
  return sum;
}

}  // namespace surely::proofs
