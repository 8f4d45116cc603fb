// Polynomials in the parameters with coefficients in Q[e^g], numbered, and their signs on boxes.
// On a box a polynomial lies between the least and the greatest of its Bernstein coefficients. Those are found in
// balls, and exactly where a ball holds zero, so a polynomial that vanishes on a face of the box keeps its weak sign.
#pragma once

#include <deque>
#include <map>
#include <unordered_map>
#include <vector>

#include "algebra/exponential.hpp"
#include "solvers/regions/decomposition.hpp"

namespace surely::regions {

struct ExpMonomial {
  std::vector<ulong> powers;  // by variable, without trailing zeros; that of the constant is 0
  ExpConstant coefficient;
};

// By ascending powers.
std::vector<ExpMonomial> monomials_of(const Polynomial& polynomial, const std::optional<cad::PowerOfE>& constant);

// The greatest divisor in which the variable does not occur; primitive.
Polynomial content_of(const Polynomial& polynomial, Variable variable);

ExpConstant value_at(const Polynomial& polynomial, const Point& point, const std::optional<cad::PowerOfE>& constant);

class Catalogue {
 public:
  struct Factors {
    int sign = 0;
    std::vector<std::pair<Index, slong>> powers;  // irreducible, unless the degree in the constant is very high
  };
  struct Expansion {
    std::vector<ExpMonomial> monomials;
    std::vector<Ball> balls;     // of their coefficients
    std::vector<ulong> degrees;  // by variable
    Precision precision = 0;
  };

  explicit Catalogue(std::optional<cad::PowerOfE> constant) : constant_(std::move(constant)) {}

  Index add(const Polynomial& polynomial);
  const Polynomial& operator[](Index index) const { return *entries_[index].polynomial; }
  const Factors& factors(Index index);
  const Expansion& expansion(Index index);

  // An estimate, in the units of cad::Workspace.
  double work() const { return work_; }
  void spend(double work) { work_ += work; }

 private:
  struct Entry {
    const Polynomial* polynomial;
    std::optional<Factors> factors = {};
    std::optional<Expansion> expansion = {};
  };

  std::optional<cad::PowerOfE> constant_;
  std::unordered_map<Polynomial, Index, Polynomial::Hash> numbers_;
  std::deque<Entry> entries_;
  double work_ = 0;
};

// The box has an interval for each variable that occurs; that of the constant is ignored.
class BoxBounds {
 public:
  BoxBounds(Catalogue& catalogue, Box box) : catalogue_(catalogue), box_(std::move(box)) {}

  cad::Signs signs(Index polynomial);  // it takes no others on the box
  Enclosure range(Index polynomial);
  Ball at_centre(Index polynomial);

  bool may_change_sign(Index polynomial) { return (signs(polynomial) & cad::not_zero) == cad::not_zero; }

 private:
  // Entry [k][j] is the k-th Bernstein coefficient of x^j.
  struct Basis {
    std::vector<std::vector<Rational>> exact;
    std::vector<std::vector<Ball>> balls;
  };

  const Basis& basis(Variable variable, ulong degree, Precision precision);
  std::vector<Ball> coefficients(const Catalogue::Expansion& expansion);
  int exact_sign(const Catalogue::Expansion& expansion, std::size_t position);
  Ball evaluate(const Catalogue::Expansion& expansion, bool at_centre);

  Catalogue& catalogue_;
  Box box_;
  std::map<std::pair<Variable, ulong>, Basis> bases_;
  std::unordered_map<Index, cad::Signs> signs_;
};

}  // namespace surely::regions
