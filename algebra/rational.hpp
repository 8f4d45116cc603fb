// Integers and rationals of any size, as values.
#pragma once

#include <compare>
#include <optional>
#include <string>
#include <string_view>

#include "algebra/owned.hpp"

namespace surely {

class Integer {
 public:
  Integer(slong value = 0) { fmpz_init_set_si(&value_, value); }
  Integer(const Integer& other) { fmpz_init_set(&value_, other.get()); }
  Integer(Integer&& other) noexcept : value_(other.value_) { other.value_ = 0; }
  Integer& operator=(Integer other) noexcept {
    fmpz_swap(&value_, &other.value_);
    return *this;
  }
  ~Integer() { fmpz_clear(&value_); }

  static Integer from(const fmpz* value) { return computed<Integer>(fmpz_set, value); }

  fmpz* get() { return &value_; }
  const fmpz* get() const { return &value_; }

  int sign() const { return fmpz_sgn(get()); }
  slong bits() const { return static_cast<slong>(fmpz_bits(get())); }
  std::optional<slong> small() const;  // the value, if it fits
  std::string str() const;
  std::size_t hash() const;

  Integer operator-() const { return computed<Integer>(fmpz_neg, get()); }
  friend Integer operator+(const Integer& a, const Integer& b) { return computed<Integer>(fmpz_add, a.get(), b.get()); }
  friend Integer operator-(const Integer& a, const Integer& b) { return computed<Integer>(fmpz_sub, a.get(), b.get()); }
  friend bool operator==(const Integer& a, const Integer& b) { return fmpz_equal(a.get(), b.get()); }
  friend std::strong_ordering operator<=>(const Integer& a, const Integer& b) {
    return fmpz_cmp(a.get(), b.get()) <=> 0;
  }

 private:
  fmpz value_;
};

// Always in lowest terms. Dividing by zero is a bug in the caller, and throws std::logic_error.
class Rational : public BinaryOperators<Rational> {
 public:
  Rational(slong value = 0) : value_{0, 1} { fmpz_set_si(&value_.num, value); }
  Rational(const Integer& value) : value_{0, 1} { fmpz_set(&value_.num, value.get()); }
  Rational(const Integer& numerator, const Integer& denominator);
  Rational(const Rational& other) : BinaryOperators(), value_{0, 1} { fmpq_set(get(), other.get()); }
  Rational(Rational&& other) noexcept : value_(other.value_) { other.value_ = {0, 1}; }
  Rational& operator=(Rational other) noexcept {
    fmpq_swap(get(), other.get());
    return *this;
  }
  ~Rational() { fmpq_clear(get()); }

  // Reads "3", "-2/7", ".5" or "1e-40". Gives nothing for other text, a zero denominator or a larger exponent.
  static std::optional<Rational> parse(std::string_view text);
  static constexpr slong max_exponent = 1'000'000;

  fmpq* get() { return &value_; }
  const fmpq* get() const { return &value_; }

  Integer numerator() const { return Integer::from(&value_.num); }
  Integer denominator() const { return Integer::from(&value_.den); }
  int sign() const { return fmpq_sgn(get()); }
  bool is_zero() const { return fmpq_is_zero(get()); }
  bool is_one() const { return fmpq_is_one(get()); }
  bool is_integer() const { return fmpz_is_one(&value_.den); }
  slong bits() const { return static_cast<slong>(fmpq_height_bits(get())); }
  Integer floor() const { return computed<Integer>(fmpz_fdiv_q, &value_.num, &value_.den); }
  Integer ceil() const { return computed<Integer>(fmpz_cdiv_q, &value_.num, &value_.den); }
  Rational abs() const { return sign() < 0 ? -*this : *this; }
  Rational pow(slong exponent) const;
  double approximate() const { return fmpq_get_d(get()); }
  std::string str() const;
  std::size_t hash() const;

  Rational operator-() const { return computed<Rational>(fmpq_neg, get()); }
  Rational& operator+=(const Rational& other) { return apply(fmpq_add, other); }
  Rational& operator-=(const Rational& other) { return apply(fmpq_sub, other); }
  Rational& operator*=(const Rational& other) { return apply(fmpq_mul, other); }
  Rational& operator/=(const Rational& other);
  friend bool operator==(const Rational& a, const Rational& b) { return fmpq_equal(a.get(), b.get()); }
  friend std::strong_ordering operator<=>(const Rational& a, const Rational& b) {
    return fmpq_cmp(a.get(), b.get()) <=> 0;
  }

 private:
  Rational& apply(void (*operation)(fmpq*, const fmpq*, const fmpq*), const Rational& other) {
    operation(get(), get(), other.get());
    return *this;
  }

  fmpq value_;
};

// The fraction of least denominator in the closed interval.
Rational simplest_between(const Rational& lower, const Rational& upper);

}  // namespace surely
