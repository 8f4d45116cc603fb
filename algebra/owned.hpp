// What the value types around FLINT's objects have in common.
#pragma once

#include <utility>

#include "support/flint.hpp"

namespace surely {

// FLINT's functions may be static, and so cannot be arguments of a template. These overloads stand for them.
namespace lifetime {

inline void start(arf_struct* x) { arf_init(x); }
inline void copy(arf_struct* x, const arf_struct* from) { arf_set(x, from); }
inline void finish(arf_struct* x) { arf_clear(x); }

inline void start(arb_struct* x) { arb_init(x); }
inline void copy(arb_struct* x, const arb_struct* from) { arb_set(x, from); }
inline void finish(arb_struct* x) { arb_clear(x); }

inline void start(mag_struct* x) { mag_init(x); }
inline void copy(mag_struct* x, const mag_struct* from) { mag_set(x, from); }
inline void finish(mag_struct* x) { mag_clear(x); }

inline void start(qqbar_struct* x) { qqbar_init(x); }
inline void copy(qqbar_struct* x, const qqbar_struct* from) { qqbar_set(x, from); }
inline void finish(qqbar_struct* x) { qqbar_clear(x); }

inline void start(arb_poly_struct* x) { arb_poly_init(x); }
inline void copy(arb_poly_struct* x, const arb_poly_struct* from) { arb_poly_set(x, from); }
inline void finish(arb_poly_struct* x) { arb_poly_clear(x); }

inline void start(fmpq_poly_struct* x) { fmpq_poly_init(x); }
inline void copy(fmpq_poly_struct* x, const fmpq_poly_struct* from) { fmpq_poly_set(x, from); }
inline void finish(fmpq_poly_struct* x) { fmpq_poly_clear(x); }

inline void start(fmpz_poly_struct* x) { fmpz_poly_init(x); }
inline void copy(fmpz_poly_struct* x, const fmpz_poly_struct* from) { fmpz_poly_set(x, from); }
inline void finish(fmpz_poly_struct* x) { fmpz_poly_clear(x); }

}  // namespace lifetime

// Owns one FLINT object.
template <class Struct>
class Owned {
 public:
  Owned() { lifetime::start(get()); }
  Owned(const Owned& other) : Owned() { lifetime::copy(get(), other.get()); }
  Owned(Owned&& other) noexcept : Owned() { std::swap(value_, other.value_); }
  Owned& operator=(const Owned& other) {
    lifetime::copy(get(), other.get());
    return *this;
  }
  Owned& operator=(Owned&& other) noexcept {
    std::swap(value_, other.value_);
    return *this;
  }
  ~Owned() { lifetime::finish(get()); }

  Struct* get() { return &value_; }
  const Struct* get() const { return &value_; }

 private:
  Struct value_;
};

// The result of a FLINT function that writes it to its first argument.
template <class Result, class Function, class... Operands>
Result computed(Function function, Operands... operands) {
  Result result;
  function(result.get(), operands...);
  return result;
}

// Gives a type the binary operator of each compound assignment that it has.
template <class T>
struct BinaryOperators {
  friend T operator+(T a, const T& b) { return std::move(a += b); }
  friend T operator-(T a, const T& b) { return std::move(a -= b); }
  friend T operator*(T a, const T& b) { return std::move(a *= b); }
  friend T operator/(T a, const T& b) { return std::move(a /= b); }
};

}  // namespace surely
