// Quotients of polynomials over the rationals, as values. The form is unique: the parts are coprime, and the
// denominator is primitive.
#pragma once

#include <optional>

#include "algebra/polynomial.hpp"

namespace surely {

class RationalFunction {
 public:
  RationalFunction(Polynomial polynomial = 0) : numerator_(std::move(polynomial)) {}
  RationalFunction(const Rational& constant) : numerator_(constant) {}
  RationalFunction(slong constant) : numerator_(constant) {}
  RationalFunction(const Polynomial& numerator, const Polynomial& denominator);  // which is not zero

  const Polynomial& numerator() const { return numerator_; }
  const Polynomial& denominator() const { return denominator_; }
  bool is_zero() const { return numerator_.is_zero(); }
  bool is_polynomial() const { return denominator_.total_degree() == 0; }
  std::optional<Rational> constant() const { return is_polynomial() ? numerator_.constant() : std::nullopt; }
  bool mentions(Variable variable) const {
    return numerator_.degree(variable) > 0 || denominator_.degree(variable) > 0;
  }
  std::size_t size() const { return numerator_.size() + denominator_.size(); }
  slong bits() const { return numerator_.bits() + denominator_.bits(); }
  slong total_degree() const { return std::max(numerator_.total_degree(), denominator_.total_degree()); }
  std::string str(const std::vector<std::string>& names) const;

  // Nothing if the denominator becomes zero.
  std::optional<RationalFunction> substitute(Variable variable, const RationalFunction& value) const;

  friend RationalFunction operator+(const RationalFunction& a, const RationalFunction& b);
  friend RationalFunction operator-(const RationalFunction& a, const RationalFunction& b);
  friend RationalFunction operator*(const RationalFunction& a, const RationalFunction& b);
  friend RationalFunction operator/(const RationalFunction& a, const RationalFunction& b);
  friend bool operator==(const RationalFunction& a, const RationalFunction& b) = default;

  struct Hash {
    std::size_t operator()(const RationalFunction& f) const {
      return f.numerator_.hash() * 131 + f.denominator_.hash();
    }
  };

 private:
  Polynomial numerator_, denominator_ = 1;
};

}  // namespace surely
