// First-order formulas over the reals, as immutable values that are cheap to copy.
// They are kept in negation normal form, flattened, and without constants inside.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "algebra/number.hpp"
#include "algebra/polynomial.hpp"

namespace surely::cad {

// A set of signs.
enum Signs : unsigned { no_sign, negative, zero, at_most_zero, positive, not_zero, at_least_zero, any_sign };
inline Signs only(int sign) { return sign < 0 ? negative : sign > 0 ? positive : zero; }
Signs signs_of(Relation relation);   // of a - b, when a is so related to b
const char* symbol_of(Signs signs);  // "<", "=", "<=", ">", "!=" or ">="

// Says that a variable is no unknown, but the number e^exponent. The exponent is not zero.
struct PowerOfE {
  Variable variable;
  Rational exponent;

  Expr expr() const { return Expr::call("exp", {exponent}); }
};

class Formula {
 public:
  enum Kind { atom, conjunction, disjunction, existential, universal };
  // Beyond these, with shared parts counted each time, a formula is a LimitReached.
  static constexpr std::size_t max_size = 1'000'000;
  static constexpr std::size_t max_depth = 5000;

  explicit Formula(bool truth = true);
  Formula(const Polynomial& polynomial, Signs signs);  // its sign is one of these
  Formula(const Polynomial& left, Relation relation, const Polynomial& right)
      : Formula(left - right, signs_of(relation)) {}
  static Formula junction(Kind kind, const std::vector<Formula>& parts);
  static Formula all_of(const std::vector<Formula>& parts) { return junction(conjunction, parts); }
  static Formula any_of(const std::vector<Formula>& parts) { return junction(disjunction, parts); }
  static Formula quantified(Kind kind, const std::vector<Variable>& variables, Formula body);
  static Formula exists(const std::vector<Variable>& variables, const Formula& body) {
    return quantified(existential, variables, body);
  }

  Formula operator!() const;
  friend Formula operator&&(const Formula& a, const Formula& b) { return all_of({a, b}); }
  friend Formula operator||(const Formula& a, const Formula& b) { return any_of({a, b}); }

  Kind kind() const;
  bool is_quantified() const { return kind() == existential || kind() == universal; }
  std::optional<bool> truth() const;                    // if it is the empty conjunction or disjunction
  const Polynomial& polynomial() const;                 // of an atom; primitive
  Signs signs() const;                                  // of an atom
  Variable variable() const;                            // of a quantifier
  const std::vector<Formula>& parts() const;            // a quantifier has one
  const std::vector<Variable>& free_variables() const;  // ascending
  bool mentions(Variable variable) const;               // freely
  std::vector<Polynomial> polynomials() const;          // of the atoms, with repeats

  Formula with_parts(const std::vector<Formula>& parts) const;
  Formula with_polynomials(const std::function<Polynomial(const Polynomial&)>& change) const;
  Expr expr(const Expr::Parts& variables) const;  // such as p*q <= 1/2 and (q > 0 or p = 1)

  // An atom as it is shown: the terms on the side where they are positive, and a lone term without coefficient.
  struct Comparison {
    Polynomial left, right;
    Signs signs;
  };
  Comparison comparison() const;

 private:
  struct Node;
  explicit Formula(Node node);

  std::shared_ptr<const Node> node_;
};

}  // namespace surely::cad
