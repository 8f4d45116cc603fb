// Real number fields Q(theta) and their elements, as polynomials in theta modulo its minimal polynomial.
// That form is unique, so equality is a comparison of coefficients, and balls find the sign of anything but zero.
#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "algebra/real_algebraic.hpp"

namespace surely {

class NumberField {
 public:
  explicit NumberField(RealAlgebraic generator);

  slong degree() const { return modulus_.degree(); }
  const RealAlgebraic& generator() const { return generator_; }
  const RationalPolynomial& modulus() const { return modulus_; }  // theta's minimal polynomial, primitive
  Ball ball(Precision precision) const;                           // of theta; thread-safe

 private:
  RealAlgebraic generator_;
  RationalPolynomial modulus_;
  mutable std::mutex mutex_;
  mutable Ball best_;  // the narrowest ball computed so far
};

using Field = std::shared_ptr<const NumberField>;  // null for the rationals

inline Field field_of(const RealAlgebraic& generator) {
  return generator.degree() == 1 ? nullptr : std::make_shared<const NumberField>(generator);
}

// A rational element belongs to every field and allocates nothing. Two irrational operands must have one field,
// or fields with equal generators.
class FieldElement : public BinaryOperators<FieldElement> {
 public:
  FieldElement(Rational value = 0) : rational_(std::move(value)) {}
  FieldElement(slong value) : rational_(value) {}
  FieldElement(const Field& field, const std::vector<Rational>& coefficients);  // of 1, theta, theta^2, ...
  FieldElement(const Field& field, const RationalPolynomial& polynomial);
  static FieldElement generator(const Field& field) { return {field, RationalPolynomial::monomial(1, 1)}; }

  Field field() const { return irrational_ ? irrational_->field : nullptr; }
  std::vector<Rational> coefficients() const;  // without trailing zeros, but at least one
  RationalPolynomial polynomial() const;
  bool is_rational() const { return !irrational_; }
  std::optional<Rational> rational() const { return irrational_ ? std::nullopt : std::optional(rational_); }
  bool is_zero() const { return !irrational_ && rational_.is_zero(); }
  int sign() const;
  slong bits() const { return irrational_ ? irrational_->polynomial.bits() : rational_.bits(); }
  std::size_t hash() const { return irrational_ ? irrational_->polynomial.hash() : rational_.hash(); }

  Ball ball(Precision precision) const;  // to that relative accuracy
  RealAlgebraic algebraic() const;
  Exact exact(int digits) const { return irrational_ ? algebraic().exact(digits) : Exact::of(rational_, digits); }

  FieldElement inverse() const;
  FieldElement operator-() const { return *this * -1; }
  FieldElement& operator+=(const FieldElement& other);
  FieldElement& operator-=(const FieldElement& other);
  FieldElement& operator*=(const FieldElement& other);
  FieldElement& operator/=(const FieldElement& other);
  friend bool operator==(const FieldElement& a, const FieldElement& b);

 private:
  struct Irrational {
    Field field;
    RationalPolynomial polynomial;  // reduced, of positive degree
  };
  const Field& common_field(const FieldElement& other) const;  // of which one is irrational

  Rational rational_;  // the value, unless there is an irrational one
  std::shared_ptr<const Irrational> irrational_;
};

// The value of x's polynomial at the image. It is x itself if the image equals x's generator, which is not checked.
FieldElement embed(const FieldElement& x, const FieldElement& image_of_generator);

}  // namespace surely
