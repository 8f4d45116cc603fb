// A probability as written: a polynomial in the parameters, kept as arithmetic so that any ring can evaluate it.
#pragma once

#include <algorithm>
#include <vector>

#include "models/text/arithmetic.hpp"

namespace surely::delays {

class Chance {
 public:
  Chance(const Rational& constant = 0) : code_(Arithmetic::constant(constant, 0)) {}

  static Chance parameter(slong index) {
    Chance result(index);
    result.code_.postfix[0].kind = Kind::name;
    result.degree_ = 1;
    return result;
  }

  // The value, unless a parameter occurs.
  const Rational* constant() const { return degree_ == 0 ? &code_.postfix[0].number : nullptr; }
  std::size_t degree() const { return degree_; }  // an upper bound
  std::size_t length() const { return code_.postfix.size(); }

  friend Chance operator+(Chance a, const Chance& b) { return combine(std::move(a), b, Kind::add); }
  friend Chance operator-(Chance a, const Chance& b) { return combine(std::move(a), b, Kind::subtract); }
  friend Chance operator*(Chance a, const Chance& b) { return combine(std::move(a), b, Kind::multiply); }

  template <class Ring>
  Ring evaluate(const std::vector<Ring>& parameters) const {
    const auto leaf = [&](const Arithmetic::Item& item) {
      return item.kind == Kind::name ? parameters[*item.number.numerator().small()] : Ring(item.number);
    };
    return code_.fold<Ring>(leaf, [](const Arithmetic::Item& item, const Ring& a, const Ring& b) {
      return Arithmetic::ring_operation(item.kind, a, b);
    });
  }

 private:
  using Kind = Arithmetic::Kind;

  static Chance combine(Chance a, const Chance& b, Kind kind) {
    if (a.constant() && b.constant()) return Arithmetic::ring_operation(kind, *a.constant(), *b.constant());

    a.degree_ = kind == Kind::multiply ? a.degree_ + b.degree_ : std::max(a.degree_, b.degree_);
    a.code_.postfix.insert(a.code_.postfix.end(), b.code_.postfix.begin(), b.code_.postfix.end());
    a.code_.postfix.push_back({kind});
    return a;
  }

  Arithmetic code_;  // a name stands for the parameter of its number
  std::size_t degree_ = 0;
};

}  // namespace surely::delays
