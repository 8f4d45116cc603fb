#include "algebra/exponential.hpp"

#include <algorithm>
#include <tuple>

#include "algebra/bracket.hpp"

namespace surely {
namespace {

using Term = ExpConstant::Term;
using Part = ExpPolynomial::Part;

auto key(const Term& term) { return std::tie(term.exponent); }
auto key(const Part& part) { return std::tie(part.rate, part.offset); }
Rational& weight(Term& term) { return term.coefficient; }
RationalPolynomial& weight(Part& part) { return part.polynomial; }

// Sorts the summands, of which the first `sorted` are in order already, adds up like ones and drops the zeros.
template <class Summand>
void collect(std::vector<Summand>& sum, std::size_t sorted = 0) {
  const auto before = [](const Summand& a, const Summand& b) { return key(a) < key(b); };
  const auto middle = sum.begin() + static_cast<std::ptrdiff_t>(sorted);
  if (!std::is_sorted(middle, sum.end(), before)) std::sort(middle, sum.end(), before);
  std::inplace_merge(sum.begin(), middle, sum.end(), before);
  std::size_t kept = 0;
  for (Summand& summand : sum) {
    if (kept > 0 && key(sum[kept - 1]) == key(summand)) {
      weight(sum[kept - 1]) = std::move(weight(sum[kept - 1])) + weight(summand);
    } else {
      std::swap(sum[kept++], summand);
    }
  }
  sum.resize(kept);
  std::erase_if(sum, [](Summand& summand) { return weight(summand).is_zero(); });
}

template <class Summand>
void add(std::vector<Summand>& sum, std::vector<Summand> more) {
  const std::size_t sorted = sum.size();
  sum.insert(sum.end(), std::make_move_iterator(more.begin()), std::make_move_iterator(more.end()));
  collect(sum, sorted);
}

}  // namespace

ExpConstant::ExpConstant(const Rational& value) {
  if (!value.is_zero()) terms_.push_back({0, value});
}

ExpConstant::ExpConstant(std::vector<Term> terms) : terms_(std::move(terms)) { collect(terms_); }

ExpConstant ExpConstant::exp(const Rational& exponent, const Rational& coefficient) {
  return ExpConstant(std::vector<Term>{{exponent, coefficient}});
}

std::optional<Rational> ExpConstant::rational() const {
  if (is_zero()) return Rational(0);
  if (terms_.size() == 1 && terms_[0].exponent.is_zero()) return terms_[0].coefficient;
  return {};
}

int ExpConstant::sign() const {
  if (is_zero()) return 0;
  const int first = terms_[0].coefficient.sign();
  if (std::ranges::all_of(terms_, [&](const Term& term) { return term.coefficient.sign() == first; })) return first;
  for (Precision precision = 128;; precision = doubled(precision)) {
    if (const auto sign = ball(precision).sign()) return *sign;
  }
}

Ball ExpConstant::ball(Precision precision) const {
  Ball sum(0, precision);
  for (const Term& term : terms_) sum += Ball(term.coefficient, precision) * Ball(term.exponent, precision).exp();
  return sum;
}

Ball ExpConstant::accurate_ball(Precision accuracy) const {
  Precision size = 0;
  for (const Term& term : terms_) size = std::max(size, term.coefficient.bits());
  for (Precision precision = accuracy + size / 2 + 16;; precision = doubled(precision)) {
    Ball result = ball(precision);
    if (arb_rel_accuracy_bits(result.get()) >= accuracy) return result;
  }
}

Expr ExpConstant::expr() const { return ExpPolynomial(*this).expr(); }

ExpConstant ExpConstant::operator-() const {
  ExpConstant result = *this;
  for (Term& term : result.terms_) term.coefficient = -term.coefficient;
  return result;
}

ExpConstant& ExpConstant::operator+=(const ExpConstant& other) {
  add(terms_, other.terms_);
  return *this;
}

ExpConstant& ExpConstant::operator*=(const ExpConstant& other) {
  std::vector<Term> products;
  products.reserve(terms_.size() * other.terms_.size());
  for (const Term& a : terms_) {
    for (const Term& b : other.terms_) products.push_back({a.exponent + b.exponent, a.coefficient * b.coefficient});
  }
  return *this = ExpConstant(std::move(products));
}

ExpPolynomial::ExpPolynomial(const ExpConstant& value) {
  for (const Term& term : value.terms()) {
    parts_.push_back({0, term.exponent, RationalPolynomial::monomial(term.coefficient, 0)});
  }
}

ExpPolynomial::ExpPolynomial(std::vector<Part> parts) : parts_(std::move(parts)) { collect(parts_); }

ExpPolynomial ExpPolynomial::term(const Rational& coefficient, slong power, const Rational& offset,
                                  const Rational& rate) {
  return ExpPolynomial(std::vector<Part>{{rate, offset, RationalPolynomial::monomial(coefficient, power)}});
}

std::optional<ExpConstant> ExpPolynomial::constant() const {
  if (degree() > 0 || std::ranges::any_of(parts_, [](const Part& part) { return !part.rate.is_zero(); })) return {};
  return at(0);
}

slong ExpPolynomial::degree() const {
  slong result = -1;
  for (const Part& part : parts_) result = std::max(result, part.polynomial.degree());
  return result;
}

Expr ExpPolynomial::expr(const Expr& variable) const {
  Expr::Parts summands;
  for (auto part = parts_.rbegin(); part != parts_.rend(); ++part) {
    Expr::Parts terms;
    for (slong power = 0; power <= part->polynomial.degree(); ++power)
      terms.push_back(Expr::product({part->polynomial.coefficient(power), Expr::power(variable, power)}));

    // The exponent starts with its positive term: exp(20 - t), but exp(t - 20).
    Expr::Parts exponent{Expr::product({part->rate, variable}), part->offset};
    if (part->rate.sign() < 0) std::swap(exponent[0], exponent[1]);
    const bool is_plain = part->rate.is_zero() && part->offset.is_zero();
    summands.push_back(
        Expr::product({Expr::sum(terms), is_plain ? Rational(1) : Expr::call("exp", {Expr::sum(exponent)})}));
  }
  return Expr::sum(summands);
}

ExpConstant ExpPolynomial::at(const Rational& x) const {
  std::vector<Term> terms;
  terms.reserve(parts_.size());
  for (const Part& part : parts_) terms.push_back({part.offset + part.rate * x, part.polynomial(x)});
  return ExpConstant(std::move(terms));
}

int ExpPolynomial::sign_at(const Rational& x) const { return at(x).sign(); }

Ball ExpPolynomial::ball(const Ball& x) const {
  const Precision precision = x.precision();
  Ball sum(0, precision);
  for (const Part& part : parts_) {
    sum += part.polynomial(x) * (Ball(part.offset, precision) + Ball(part.rate, precision) * x).exp();
  }
  return sum;
}

ExpPolynomial ExpPolynomial::derivative() const {
  std::vector<Part> parts = parts_;
  for (Part& part : parts) part.polynomial = part.polynomial.derivative() + part.polynomial * part.rate;
  return ExpPolynomial(std::move(parts));
}

ExpPolynomial ExpPolynomial::composed(const Rational& slope, const Rational& shift) const {
  const RationalPolynomial line(std::vector{shift, slope});
  std::vector<Part> parts;
  parts.reserve(parts_.size());
  for (const Part& part : parts_) {
    parts.push_back({part.rate * slope, part.offset + part.rate * shift, part.polynomial(line)});
  }
  return ExpPolynomial(std::move(parts));
}

ExpPolynomial ExpPolynomial::operator-() const {
  ExpPolynomial result = *this;
  for (Part& part : result.parts_) fmpq_poly_neg(part.polynomial.get(), part.polynomial.get());
  return result;
}

ExpPolynomial& ExpPolynomial::operator+=(const ExpPolynomial& other) {
  add(parts_, other.parts_);
  return *this;
}

ExpPolynomial& ExpPolynomial::operator*=(const ExpPolynomial& other) {
  std::vector<Part> products;
  products.reserve(parts_.size() * other.parts_.size());
  for (const Part& a : parts_) {
    for (const Part& b : other.parts_) {
      products.push_back({a.rate + b.rate, a.offset + b.offset, a.polynomial * b.polynomial});
    }
  }
  return *this = ExpPolynomial(std::move(products));
}

}  // namespace surely
