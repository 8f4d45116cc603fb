#include "algebra/polynomial.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "algebra/flint_faults.hpp"
#include "support/errors.hpp"

namespace surely {
namespace {

// The rings have 4, 8, 16, ... variables in lexicographic order, so widening keeps the order of the terms.
const fmpq_mpoly_ctx_struct* ring_with(std::size_t variables) {
  static const auto rings = [] {
    std::array<fmpq_mpoly_ctx_struct, 11> made{};
    for (std::size_t i = 0; i < made.size(); ++i) fmpq_mpoly_ctx_init(&made[i], slong{4} << i, ORD_LEX);
    return made;
  }();
  if (variables > Polynomial::max_variables) {
    throw LimitReached(fmt::format("a polynomial needs more than {} variables", Polynomial::max_variables));
  }

  std::size_t index = 0;
  while ((std::size_t{4} << index) < variables) ++index;
  return &rings[index];
}

std::size_t widest(const std::vector<Polynomial::Term>& terms) {
  std::size_t width = 0;
  for (const auto& term : terms) width = std::max(width, term.powers.size());
  return width;
}

void require(int success) {
  if (!success) throw LimitReached("a polynomial is too large to compute with");
}

}  // namespace

Polynomial::Polynomial(InRing zero) : ring_(zero.ring) { fmpq_mpoly_init(&value_, ring_); }

Polynomial::Polynomial(const Rational& constant) : Polynomial(InRing{ring_with(1)}) {
  fmpq_mpoly_set_fmpq(&value_, constant.get(), ring_);
}

Polynomial::Polynomial(const std::vector<Term>& terms) : Polynomial(InRing{ring_with(widest(terms))}) {
  for (const Term& term : terms) {
    if (term.coefficient.is_zero()) continue;
    std::vector<ulong> powers = term.powers;
    powers.resize(capacity());
    fmpq_mpoly_push_term_fmpq_ui(&value_, term.coefficient.get(), powers.data(), ring_);
  }
  fmpq_mpoly_sort_terms(&value_, ring_);
  fmpq_mpoly_combine_like_terms(&value_, ring_);
}

Polynomial::Polynomial(const RationalPolynomial& polynomial, Variable variable)
    : Polynomial(InRing{ring_with(variable + 1)}) {
  fmpq_mpoly_set_fmpq_poly(&value_, polynomial.get(), static_cast<slong>(variable), ring_);
}

Polynomial Polynomial::variable(Variable variable) { return {RationalPolynomial::monomial(1, 1), variable}; }

Polynomial::Polynomial(const Polynomial& other) : Polynomial(InRing{other.ring_}) {
  fmpq_mpoly_set(&value_, &other.value_, ring_);
}

Polynomial::Polynomial(Polynomial&& other) noexcept : Polynomial(InRing{other.ring_}) {
  std::swap(value_, other.value_);
}

Polynomial& Polynomial::operator=(Polynomial other) noexcept {
  std::swap(ring_, other.ring_);
  std::swap(value_, other.value_);
  return *this;
}

Polynomial::~Polynomial() { fmpq_mpoly_clear(&value_, ring_); }

std::size_t Polynomial::capacity() const { return static_cast<std::size_t>(fmpq_mpoly_ctx_nvars(ring_)); }

Polynomial Polynomial::widened(Ring ring) const {
  std::vector<slong> image(capacity());
  std::iota(image.begin(), image.end(), 0);
  Polynomial result(InRing{ring});
  fmpq_mpoly_compose_fmpq_mpoly_gen(&result.value_, &value_, image.data(), ring_, ring);
  return result;
}

template <class Operation>
Polynomial Polynomial::combine(const Polynomial& a, const Polynomial& b, Operation operation) {
  if (a.capacity() < b.capacity()) return combine(a.widened(b.ring_), b, operation);
  if (b.capacity() < a.capacity()) return combine(a, b.widened(a.ring_), operation);
  Polynomial result(InRing{a.ring_});
  operation(&result.value_, &a.value_, &b.value_, a.ring_);
  return result;
}

std::optional<Rational> Polynomial::constant() const {
  if (!fmpq_mpoly_is_fmpq(&value_, ring_)) return {};
  return unit();
}

slong Polynomial::bits() const { return std::abs(fmpz_mpoly_max_bits(value_.zpoly)) + unit().bits(); }

slong Polynomial::degree(Variable variable) const {
  if (variable >= capacity()) return is_zero() ? -1 : 0;
  return fmpq_mpoly_degree_si(&value_, static_cast<slong>(variable), ring_);
}

std::vector<Variable> Polynomial::variables() const {
  std::vector<int> used(capacity());
  fmpq_mpoly_used_vars(used.data(), &value_, ring_);
  std::vector<Variable> result;
  for (Variable variable = 0; variable < used.size(); ++variable) {
    if (used[variable]) result.push_back(variable);
  }
  return result;
}

std::vector<Polynomial::Term> Polynomial::terms() const {
  std::vector<Term> result(size());
  for (slong i = 0; Term & term : result) {
    term.powers.resize(capacity());
    fmpq_mpoly_get_term_coeff_fmpq(term.coefficient.get(), &value_, i, ring_);
    fmpq_mpoly_get_term_exp_ui(term.powers.data(), &value_, i++, ring_);
    while (!term.powers.empty() && term.powers.back() == 0) term.powers.pop_back();
  }
  return result;
}

Polynomial Polynomial::coefficient(Variable variable, slong power) const {
  if (variable >= capacity()) return power == 0 ? *this : Polynomial();
  const auto index = static_cast<slong>(variable);
  const auto exponent = static_cast<ulong>(power);
  Polynomial result(InRing{ring_});
  fmpq_mpoly_get_coeff_vars_ui(&result.value_, &value_, &index, &exponent, 1, ring_);
  return result;
}

std::vector<Polynomial> Polynomial::coefficients(Variable variable) const {
  std::vector<Polynomial> result;
  for (slong power = 0, last = degree(variable); power <= last; ++power) result.push_back(coefficient(variable, power));
  return result;
}

RationalPolynomial Polynomial::univariate(Variable variable) const {
  if (const auto value = constant()) return RationalPolynomial::monomial(*value, 0);
  ensure(variables() == std::vector{variable}, "a polynomial has one variable");
  RationalPolynomial result;
  require(fmpq_mpoly_get_fmpq_poly(result.get(), &value_, static_cast<slong>(variable), ring_));
  return result;
}

std::size_t Polynomial::hash() const {
  std::size_t result = unit().hash();
  for (std::size_t i = 0; i < size(); ++i) result = result * 1'000'003 + Integer::from(value_.zpoly->coeffs + i).hash();
  for (const Variable variable : variables()) result = result * 8191 + variable * 127 + degree(variable);
  return result;
}

Polynomial Polynomial::derivative(Variable variable) const {
  Polynomial result(InRing{ring_});
  if (variable < capacity()) fmpq_mpoly_derivative(&result.value_, &value_, static_cast<slong>(variable), ring_);
  return result;
}

Polynomial Polynomial::substitute(Variable variable, const Polynomial& value) const {
  slong power = degree(variable);
  if (power <= 0) return *this;
  Polynomial result(InRing{ring_});
  if (const auto number = value.constant()) {
    require(fmpq_mpoly_evaluate_one_fmpq(&result.value_, &value_, static_cast<slong>(variable), number->get(), ring_));
    return result;
  }
  for (; power >= 0; --power) result = result * value + coefficient(variable, power);
  return result;
}

Polynomial Polynomial::renamed(const std::vector<Variable>& image) const {
  std::vector<slong> targets(capacity(), -1);
  std::size_t width = 0;
  for (const Variable variable : variables()) {
    width = std::max<std::size_t>(width, image.at(variable) + 1);
    targets[variable] = static_cast<slong>(image[variable]);
  }
  Polynomial result(InRing{ring_with(width)});
  fmpq_mpoly_compose_fmpq_mpoly_gen(&result.value_, &value_, targets.data(), ring_, result.ring_);
  return result;
}

Rational Polynomial::at(std::span<const Rational> point) const {
  Polynomial value = *this;
  for (const Variable variable : variables()) {
    ensure(variable < point.size(), "a point gives every variable a value");
    value = value.substitute(variable, point[variable]);
  }
  return value.unit();
}

Ball Polynomial::at(std::span<const Ball> point, Precision precision) const {
  std::vector<ulong> powers(capacity());
  Ball sum(0, precision);
  Ball term;
  Ball power;
  for (slong i = 0; i < value_.zpoly->length; ++i) {
    fmpq_mpoly_get_term_exp_ui(powers.data(), &value_, i, ring_);
    arb_set_fmpz(term.get(), value_.zpoly->coeffs + i);
    for (Variable v = 0; v < powers.size(); ++v) {
      if (powers[v] == 0) continue;
      ensure(v < point.size(), "a point gives every variable a value");
      arb_pow_ui(power.get(), point[v].get(), powers[v], precision);
      arb_mul(term.get(), term.get(), power.get(), precision);
    }
    sum += term;
  }
  return sum * Ball(unit(), precision);
}

Polynomial Polynomial::primitive() const {
  Polynomial result = *this;
  if (!is_zero()) fmpq_one(result.value_.content);
  return result;
}

template <class Operation>
std::vector<Polynomial::Factor> Polynomial::factored(Operation operation) const {
  if (constant()) return {};
  if (total_degree() == 1) return {{primitive(), 1}};
  require_right_products();
  fmpq_mpoly_factor_t found;
  fmpq_mpoly_factor_init(found, ring_);
  const int success = operation(found, &value_, ring_);
  std::vector<Factor> result;
  for (slong i = 0; success && i < found->num; ++i) {
    Polynomial base(InRing{ring_});
    fmpq_mpoly_swap(&base.value_, found->poly + i, ring_);
    result.push_back({base.primitive(), fmpz_get_si(found->exp + i)});
  }

  fmpq_mpoly_factor_clear(found, ring_);
  require(success);
  return result;
}

std::vector<Polynomial::Factor> Polynomial::factors() const { return factored(fmpq_mpoly_factor); }

std::vector<Polynomial::Factor> Polynomial::squarefree_factors() const {
  return factored(fmpq_mpoly_factor_squarefree);
}

Polynomial Polynomial::discriminant(Variable variable) const {
  ensure(degree(variable) > 0, "a discriminant is of a variable that occurs");
  require_right_products();
  Polynomial result(InRing{ring_});
  require(fmpq_mpoly_discriminant(&result.value_, &value_, static_cast<slong>(variable), ring_));
  return result;
}

std::optional<Polynomial> Polynomial::divided_by(const Polynomial& divisor) const {
  ensure(!divisor.is_zero(), "a divisor is not zero");
  bool divides = false;
  Polynomial quotient = combine(*this, divisor, [&](auto... operands) { divides = fmpq_mpoly_divides(operands...); });
  return divides ? std::optional(std::move(quotient)) : std::nullopt;
}

Polynomial resultant(const Polynomial& a, const Polynomial& b, Variable variable) {
  ensure(a.degree(variable) > 0 || b.degree(variable) > 0, "a resultant is of a variable that occurs");
  require_right_products();
  return Polynomial::combine(a, b, [&](auto* result, auto* left, auto* right, auto* ring) {
    require(fmpq_mpoly_resultant(result, left, right, static_cast<slong>(variable), ring));
  });
}

Polynomial gcd(const Polynomial& a, const Polynomial& b) {
  if (a.size() > 1 && b.size() > 1) require_right_products();  // with a monomial, only exponents are compared
  return Polynomial::combine(a, b, [](auto... operands) { require(fmpq_mpoly_gcd(operands...)); }).primitive();
}

Polynomial Polynomial::pow(ulong exponent) const {
  if (exponent == 2) return *this * *this;  // FLINT finds higher powers by a recurrence, without products
  Polynomial result(InRing{ring_});
  require(fmpq_mpoly_pow_ui(&result.value_, &value_, exponent, ring_));
  return result;
}

Polynomial Polynomial::operator-() const {
  Polynomial result = *this;
  fmpq_neg(result.value_.content, result.value_.content);
  return result;
}

Polynomial operator+(const Polynomial& a, const Polynomial& b) { return Polynomial::combine(a, b, fmpq_mpoly_add); }
Polynomial operator-(const Polynomial& a, const Polynomial& b) { return Polynomial::combine(a, b, fmpq_mpoly_sub); }

// Kronecker's substitution makes the exponents of a term the digits of one exponent. False where the factors are too
// sparse for that to pay.
static bool multiply_densely(fmpz_mpoly_struct* result, const fmpz_mpoly_struct* a, const fmpz_mpoly_struct* b,
                             const fmpz_mpoly_ctx_struct* ring) {
  constexpr slong few_terms = 24, overhead = 12;
  if (std::min(a->length, b->length) < few_terms) return false;
  const slong count = fmpz_mpoly_ctx_nvars(ring);
  std::vector<slong> bases(count), degrees(count);
  fmpz_mpoly_degrees_si(bases.data(), a, ring);
  fmpz_mpoly_degrees_si(degrees.data(), b, ring);
  double length = 1;
  for (slong v = 0; v < count; ++v) length *= static_cast<double>(bases[v] += degrees[v] + 1);
  if (length * overhead > static_cast<double>(a->length) * static_cast<double>(b->length)) return false;

  std::vector<ulong> powers(count);
  const auto packed = [&](const fmpz_mpoly_struct* factor) {
    IntegerPolynomial dense;
    for (slong term = 0; term < factor->length; ++term) {
      fmpz_mpoly_get_term_exp_ui(powers.data(), factor, term, ring);
      slong power = 0;
      for (slong v = 0; v < count; ++v) power = power * bases[v] + static_cast<slong>(powers[v]);
      fmpz_poly_set_coeff_fmpz(dense.get(), power, factor->coeffs + term);
    }
    return dense;
  };
  const auto product = computed<IntegerPolynomial>(fmpz_poly_mul_KS, packed(a).get(), packed(b).get());

  fmpz_mpoly_zero(result, ring);
  for (slong power = product.get()->length; power-- > 0;) {
    if (fmpz_is_zero(product.get()->coeffs + power)) continue;
    for (slong v = count, rest = power; v-- > 0; rest /= bases[v]) powers[v] = rest % bases[v];
    fmpz_mpoly_push_term_fmpz_ui(result, product.get()->coeffs + power, powers.data(), ring);
  }
  fmpz_mpoly_sort_terms(result, ring);
  return true;
}

// FLINT's own dense method is faulty (flint_faults.hpp). By Gauss's lemma, the product stays primitive.
Polynomial operator*(const Polynomial& a, const Polynomial& b) {
  return Polynomial::combine(a, b, [](auto* result, auto* left, auto* right, auto* ring) {
    fmpq_mul(result->content, left->content, right->content);
    if (multiply_densely(result->zpoly, left->zpoly, right->zpoly, ring->zctx)) return;
    fmpz_mpoly_mul_johnson(result->zpoly, left->zpoly, right->zpoly, ring->zctx);
  });
}

bool operator==(const Polynomial& a, const Polynomial& b) {
  return a.ring_ == b.ring_ ? fmpq_mpoly_equal(&a.value_, &b.value_, a.ring_) : (a - b).is_zero();
}

Expr Polynomial::expr(const Expr::Parts& variables) const {
  Expr::Parts summands;
  for (const Term& term : terms()) {
    Expr::Parts factors{term.coefficient};
    for (Variable v = 0; v < term.powers.size(); ++v) {
      if (term.powers[v] > 0) factors.push_back(Expr::power(variables.at(v), static_cast<slong>(term.powers[v])));
    }
    summands.push_back(Expr::product(factors));
  }
  return Expr::sum(summands);
}

Expr quotient_expr(const Polynomial& top, const Polynomial& bottom, const Expr::Parts& variables) {
  const Rational scale = bottom.constant() ? 1 / bottom.unit() : Rational(bottom.unit().sign());
  return Expr::quotient((top * scale).expr(variables), (bottom * scale).expr(variables));
}

}  // namespace surely
