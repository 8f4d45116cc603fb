#include "algebra/number_field.hpp"

#include "algebra/bracket.hpp"
#include "algebra/flint_faults.hpp"
#include "support/errors.hpp"

namespace surely {

NumberField::NumberField(RealAlgebraic generator)
    : generator_(std::move(generator)), modulus_(generator_.minimal_polynomial()), best_(generator_.ball(256)) {}

Ball NumberField::ball(Precision precision) const {
  const std::lock_guard lock(mutex_);
  if (best_.precision() < precision) best_ = generator_.ball(precision + precision / 2);
  Ball result(0, precision);
  arb_set_round(result.get(), best_.get(), precision);
  return result;
}

FieldElement::FieldElement(const Field& field, const std::vector<Rational>& coefficients)
    : FieldElement(field, RationalPolynomial(coefficients)) {}

FieldElement::FieldElement(const Field& field, const RationalPolynomial& polynomial) {
  ensure(field || polynomial.degree() < 1, "an element of the rationals is a constant");
  RationalPolynomial reduced =
      field && polynomial.degree() >= field->degree() ? polynomial % field->modulus() : polynomial;
  if (reduced.degree() < 1) {
    rational_ = reduced.coefficient(0);
  } else {
    irrational_ = std::make_shared<const Irrational>(Irrational{field, std::move(reduced)});
  }
}

std::vector<Rational> FieldElement::coefficients() const {
  return irrational_ ? irrational_->polynomial.coefficients() : std::vector{rational_};
}

RationalPolynomial FieldElement::polynomial() const {
  return irrational_ ? irrational_->polynomial : RationalPolynomial::monomial(rational_, 0);
}

int FieldElement::sign() const { return irrational_ ? ball(4).sign().value() : rational_.sign(); }

Ball FieldElement::ball(Precision precision) const {
  if (!irrational_) return {rational_, precision};
  for (Precision working = precision + 60;; working = doubled(working)) {
    const Ball value = irrational_->polynomial(irrational_->field->ball(working));
    if (arb_rel_accuracy_bits(value.get()) < precision + 2) continue;
    Ball result(0, precision + 8);
    arb_set_round(result.get(), value.get(), precision + 8);
    return result;
  }
}

// The traces of the powers give the characteristic polynomial, by Newton's identities.
RealAlgebraic FieldElement::algebraic() const {
  if (!irrational_) return rational_;
  const auto& [field, polynomial] = *irrational_;
  if (polynomial.degree() == 1) {
    RealAlgebraic result = field->generator() * polynomial.coefficient(1) + polynomial.coefficient(0);
    confirm_library((result.minimal_polynomial()(polynomial) % field->modulus()).is_zero());
    return result;
  }

  const auto basis_traces = computed<RationalPolynomial>(fmpq_poly_power_sums, field->modulus().get(), field->degree());
  std::vector<Rational> traces;
  std::vector<FieldElement> powers{1};
  while (std::ssize(powers) <= field->degree()) powers.push_back(powers.back() * *this);
  for (const FieldElement& power : powers) {
    Rational& trace = traces.emplace_back();
    for (slong i = 0; const Rational& c : power.coefficients()) trace += c * basis_traces.coefficient(i++);
  }
  const auto characteristic =
      computed<RationalPolynomial>(fmpq_poly_power_sums_to_poly, RationalPolynomial(traces).get());

  // However the polynomial was found, all that matters is that it vanishes here.
  FieldElement value;
  for (slong i = 0; const FieldElement& power : powers) value += power * characteristic.coefficient(i++);
  confirm_library(characteristic.degree() == field->degree() && value.is_zero());
  return RealAlgebraic::identify(characteristic, [&](Precision precision) { return ball(precision); });
}

const Field& FieldElement::common_field(const FieldElement& other) const {
  if (!irrational_) return other.irrational_->field;
  const Field& own = irrational_->field;
  ensure(!other.irrational_ || own == other.irrational_->field ||
             own->generator() == other.irrational_->field->generator(),
         "irrational operands share a field");
  return own;
}

FieldElement FieldElement::inverse() const {
  if (!irrational_) return 1 / rational_;
  RationalPolynomial one;
  RationalPolynomial result;
  RationalPolynomial unused;
  fmpq_poly_xgcd(one.get(), result.get(), unused.get(), irrational_->polynomial.get(),
                 irrational_->field->modulus().get());

  FieldElement inverse(irrational_->field, result);
  confirm_library(inverse * *this == 1);
  return inverse;
}

FieldElement& FieldElement::operator+=(const FieldElement& other) {
  if (other.irrational_ && is_zero()) return *this = other;
  if (other.is_zero()) return *this;
  if (irrational_ || other.irrational_) return *this = {common_field(other), polynomial() + other.polynomial()};
  rational_ += other.rational_;
  return *this;
}

FieldElement& FieldElement::operator-=(const FieldElement& other) {
  if (irrational_ || other.irrational_) return *this = {common_field(other), polynomial() - other.polynomial()};
  rational_ -= other.rational_;
  return *this;
}

FieldElement& FieldElement::operator*=(const FieldElement& other) {
  if (irrational_ && other.irrational_) {
    return *this = {common_field(other), irrational_->polynomial * other.irrational_->polynomial};
  }
  if (irrational_) return *this = {irrational_->field, irrational_->polynomial * other.rational_};
  if (other.irrational_) return *this = rational_.is_one() ? other : other * *this;
  rational_ *= other.rational_;
  return *this;
}

FieldElement& FieldElement::operator/=(const FieldElement& other) {
  if (irrational_ || other.irrational_) return *this *= other.inverse();
  rational_ /= other.rational_;
  return *this;
}

bool operator==(const FieldElement& a, const FieldElement& b) {
  if (!a.irrational_ || !b.irrational_) return !a.irrational_ && !b.irrational_ && a.rational_ == b.rational_;
  a.common_field(b);
  return a.irrational_->polynomial == b.irrational_->polynomial;
}

FieldElement embed(const FieldElement& x, const FieldElement& image_of_generator) {
  if (x.is_rational()) return x;
  const std::vector<Rational> coefficients = x.coefficients();
  FieldElement result;
  for (auto c = coefficients.rbegin(); c != coefficients.rend(); ++c) result = result * image_of_generator + *c;
  return result;
}

}  // namespace surely
