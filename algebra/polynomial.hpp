// Polynomials over the rationals in any number of variables, as values.
// Variables are numbered from 0 and need no declaring: polynomials in different variables mix freely.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "algebra/univariate.hpp"

namespace surely {

using Variable = std::uint32_t;  // as in an equation system, so that both can be used together

class Polynomial {
 public:
  static constexpr Variable max_variables = 4096;  // a variable beyond it is a LimitReached

  struct Term {
    Rational coefficient;
    std::vector<ulong> powers;  // by variable; missing ones are 0
  };
  struct Factor;

  Polynomial(const Rational& constant = 0);
  Polynomial(slong constant) : Polynomial(Rational(constant)) {}
  explicit Polynomial(const std::vector<Term>& terms);
  Polynomial(const RationalPolynomial& polynomial, Variable variable);
  static Polynomial variable(Variable variable);

  Polynomial(const Polynomial& other);
  Polynomial(Polynomial&& other) noexcept;
  Polynomial& operator=(Polynomial other) noexcept;
  ~Polynomial();

  bool is_zero() const { return size() == 0; }
  std::optional<Rational> constant() const;  // the value, if no variable occurs
  std::size_t size() const { return static_cast<std::size_t>(value_.zpoly->length); }
  slong bits() const;                     // about those of the largest coefficient
  slong degree(Variable variable) const;  // -1 for zero
  slong total_degree() const { return fmpq_mpoly_total_degree_si(&value_, ring_); }
  std::vector<Variable> variables() const;  // those that occur, ascending
  std::vector<Term> terms() const;
  Polynomial coefficient(Variable variable, slong power) const;
  std::vector<Polynomial> coefficients(Variable variable) const;  // constant term first
  RationalPolynomial univariate(Variable variable) const;         // no other variable may occur
  std::size_t hash() const;
  Expr expr(const Expr::Parts& variables) const;  // given what each variable stands for

  Polynomial derivative(Variable variable) const;
  Polynomial substitute(Variable variable, const Polynomial& value) const;
  Polynomial renamed(const std::vector<Variable>& image) const;  // variable i becomes image[i]
  Rational at(std::span<const Rational> point) const;
  Ball at(std::span<const Ball> point, Precision precision) const;

  // The polynomial is unit() times primitive(), which has coprime integer coefficients and a positive first term.
  Rational unit() const { return computed<Rational>(fmpq_set, value_.content); }
  Polynomial primitive() const;
  // Primitive factors of positive degree, whose product with multiplicities is primitive().
  std::vector<Factor> factors() const;             // irreducible
  std::vector<Factor> squarefree_factors() const;  // square-free and coprime; cheaper
  Polynomial discriminant(Variable variable) const;
  std::optional<Polynomial> divided_by(const Polynomial& divisor) const;  // nothing unless it divides
  friend Polynomial resultant(const Polynomial& a, const Polynomial& b, Variable variable);
  friend Polynomial gcd(const Polynomial& a, const Polynomial& b);

  Polynomial pow(ulong exponent) const;
  Polynomial operator-() const;
  friend Polynomial operator+(const Polynomial& a, const Polynomial& b);
  friend Polynomial operator-(const Polynomial& a, const Polynomial& b);
  friend Polynomial operator*(const Polynomial& a, const Polynomial& b);
  Polynomial& operator+=(const Polynomial& other) { return *this = *this + other; }
  Polynomial& operator-=(const Polynomial& other) { return *this = *this - other; }
  Polynomial& operator*=(const Polynomial& other) { return *this = *this * other; }
  friend bool operator==(const Polynomial& a, const Polynomial& b);

  struct Hash {
    std::size_t operator()(const Polynomial& polynomial) const { return polynomial.hash(); }
  };

 private:
  using Ring = const fmpq_mpoly_ctx_struct*;
  struct InRing {
    Ring ring;
  };
  explicit Polynomial(InRing zero);
  std::size_t capacity() const;  // how many variables its ring has
  Polynomial widened(Ring ring) const;
  template <class Operation>
  static Polynomial combine(const Polynomial& a, const Polynomial& b, Operation operation);
  template <class Operation>
  std::vector<Factor> factored(Operation operation) const;

  Ring ring_;
  mutable fmpq_mpoly_struct value_;  // FLINT 2 leaves const off some arguments that it only reads
};

// Such as "(x + 1)/(2*y)". The bottom is not zero.
Expr quotient_expr(const Polynomial& top, const Polynomial& bottom, const Expr::Parts& variables);

struct Polynomial::Factor {
  Polynomial base;
  slong multiplicity;
};

}  // namespace surely
