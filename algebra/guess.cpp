#include "algebra/guess.hpp"

#include <algorithm>

#include "support/idioms.hpp"

namespace surely {
namespace {

constexpr slong bits_per_round = 160;

// Whether integers of that many bits in all are too few to fit so accurate a value by chance.
bool is_significant(slong bits, slong accuracy) { return bits + 16 + accuracy / 16 <= accuracy; }

class Lattice : Pinned {
 public:
  explicit Lattice(slong size) : size_(size) {
    fmpz_mat_init(basis_, size, size + 1);
    for (slong i = 0; i < size; ++i) fmpz_one(fmpz_mat_entry(basis_, i, i));
  }
  ~Lattice() { fmpz_mat_clear(basis_); }

  Ball combination(slong row, const std::vector<Ball>& values) const {
    Ball sum;
    for (slong j = 0; j < size_; ++j) {
      arb_addmul_fmpz(sum.get(), values[j].get(), fmpz_mat_entry(basis_, row, j), values[j].precision() + 64);
    }
    return sum;
  }

  // Starting from the basis of a smaller scale keeps the entries short.
  void reduce(const std::vector<Ball>& values, slong scale) {
    for (slong i = 0; i < size_; ++i) {
      Ball residue = combination(i, values);
      arb_mul_2exp_si(residue.get(), residue.get(), scale);
      arf_get_fmpz(fmpz_mat_entry(basis_, i, size_), arb_midref(residue.get()), ARF_RND_NEAR);
    }
    fmpz_lll_t settings;
    fmpz_lll_context_init(settings, 0.85, 0.51, Z_BASIS, APPROX);
    if (fmpz_lll_d(basis_, nullptr, settings) == -1) fmpz_lll(basis_, nullptr, settings);
  }

  std::vector<Rational> shortest() const {
    std::vector<Rational> row;
    for (slong j = 0; j < size_; ++j) row.emplace_back(Integer::from(fmpz_mat_entry(basis_, 0, j)));
    return row;
  }

 private:
  slong size_;
  fmpz_mat_t basis_;
};

// Integers, not all zero, whose combination of the values may be zero.
std::optional<std::vector<Rational>> integer_relation(const std::vector<Ball>& values) {
  slong size = -ARF_PREC_EXACT / 4;
  slong error = size;
  for (const Ball& value : values) {
    if (!arb_is_finite(value.get())) return {};
    const slong own = std::clamp<slong>(arf_abs_bound_lt_2exp_si(arb_midref(value.get())), -(1 << 28), 1 << 28);
    size = std::max(size, own);
    error = std::max(error, own - std::min(arb_rel_accuracy_bits(value.get()), value.precision()));
  }

  const slong accuracy = size - error;
  Lattice lattice(std::ssize(values));
  for (slong used = 0; used < accuracy;) {
    used = std::min(accuracy, used + bits_per_round);
    lattice.reduce(values, used - size);
    if (!arb_contains_zero(lattice.combination(0, values).get())) continue;
    std::vector<Rational> relation = lattice.shortest();
    if (is_significant(RationalPolynomial(relation).bits() * std::ssize(values), accuracy)) return relation;
    return {};
  }
  return {};
}

std::vector<Ball> powers_of(const Ball& x, slong count) {
  std::vector<Ball> powers{Ball(1, x.precision())};
  while (std::ssize(powers) < count) powers.push_back(powers.back() * x);
  return powers;
}

slong accuracy_of(const Ball& x) { return std::min(arb_rel_accuracy_bits(x.get()), x.precision() + 64); }

// The same ball, whose operations keep all of its accuracy.
Ball at_full_precision(const Ball& x) { return x + Ball(0, std::max<slong>(accuracy_of(x), 0) + 32); }

}  // namespace

std::optional<Rational> guess_rational(const Ball& x) {
  const auto lower = x.lower().rational();
  const auto upper = x.upper().rational();
  if (!lower || !upper) return {};
  if (*lower == *upper) return lower;
  const Rational simplest = simplest_between(*lower, *upper);
  const Rational width = *upper - *lower;
  const slong accuracy = width.denominator().bits() - width.numerator().bits();
  const slong scale =
      simplest.is_zero() ? 0 : std::max<slong>(0, simplest.denominator().bits() - simplest.numerator().bits());
  if (!is_significant(2 * simplest.denominator().bits() - scale, accuracy - scale)) return {};
  Ball precise(simplest, x.precision() + 128);
  return arb_overlaps(precise.get(), x.get()) ? std::optional(simplest) : std::nullopt;
}

std::optional<RealAlgebraic> guess_algebraic(const Ball& x, int max_degree) {
  if (const auto value = guess_rational(x)) return *value;
  if (accuracy_of(x) < 16) return {};
  const Ball precise = at_full_precision(x);
  for (slong degree = 1; degree < max_degree;) {
    degree = std::min<slong>(max_degree, degree < 4 ? degree + 1 : degree % 3 == 0 ? degree / 3 * 4 : degree / 2 * 3);
    const auto relation = integer_relation(powers_of(precise, degree + 1));
    if (!relation) continue;
    const Rational lower = precise.lower().rational().value_or(0);
    const Rational upper = precise.upper().rational().value_or(0);
    const Ball hull(precise.lower(), precise.upper(), precise.precision());
    for (const RationalPolynomial& factor : RationalPolynomial(*relation).factors()) {
      if (factor(lower).sign() * factor(upper).sign() >= 0 || !factor.derivative()(hull).sign()) continue;
      return RealAlgebraic::root_between(factor, lower, upper);
    }
  }
  return {};
}

// The algebraic integers of the field lie in Z[theta] / p'(theta), so x * p'(theta) has small coefficients.
// A polynomial in theta, such as a sum of its powers, is smaller as it stands; that is tried second.
std::optional<FieldElement> guess_in_field(const Ball& x, const Field& field) {
  if (const auto value = guess_rational(x)) return *value;
  if (!field || accuracy_of(x) < 16) return {};
  const Ball precise = at_full_precision(x);
  for (const FieldElement& scale : {FieldElement(field, field->modulus().derivative()), FieldElement(1)}) {
    std::vector<Ball> values = powers_of(field->ball(precise.precision()), field->degree());
    values.push_back(precise * scale.ball(precise.precision()));
    auto relation = integer_relation(values);
    if (!relation || relation->back().is_zero()) continue;
    const Rational denominator = -relation->back();
    relation->pop_back();
    FieldElement guess = FieldElement(field, *relation) / (scale * denominator);
    if (arb_overlaps(guess.ball(precise.precision()).get(), x.get())) return guess;
  }
  return {};
}

}  // namespace surely
