#include "algebra/number.hpp"

#include <array>

#include "algebra/univariate.hpp"
#include "support/errors.hpp"

namespace surely {
namespace {

constexpr std::array<std::pair<std::string_view, Relation>, 8> spellings{{{"<=", Relation::at_most},
                                                                          {">=", Relation::at_least},
                                                                          {"<", Relation::less},
                                                                          {">", Relation::greater},
                                                                          {"==", Relation::equal},
                                                                          {"=", Relation::equal},
                                                                          {"≤", Relation::at_most},
                                                                          {"≥", Relation::at_least}}};

}  // namespace

const char* name_of(Verdict verdict) {
  return verdict == Verdict::yes ? "yes" : verdict == Verdict::no ? "no" : "undecided";
}

// The promise is a width of 10^(1 - digits) times the size. Half of it is left for rounding to decimals.
bool Enclosure::has_digits(int digits) const {
  if (!lower.is_finite() || !upper.is_finite()) return false;
  if (lower == upper) return true;
  if (lower.sign() != upper.sign()) return false;
  Ball width(0, 64);
  arf_sub(arb_midref(width.get()), upper.get(), lower.get(), 64, ARF_RND_CEIL);
  Ball scale(10, 64);
  arb_pow_ui(scale.get(), scale.get(), digits, 64);
  const Dyadic needed = (width * scale / Ball(5, 64)).upper();
  return arf_cmpabs(needed.get(), lower.get()) <= 0 && arf_cmpabs(needed.get(), upper.get()) <= 0;
}

Exact Exact::of(const Rational& value, int digits) {
  const Precision precision = precision_for(digits);
  return {{Dyadic::below(value, precision), Dyadic::above(value, precision)}, value, value, {}};
}

Expr Exact::polynomial(const Expr& variable) const {
  return RationalPolynomial(std::vector<Rational>(minimal_polynomial.begin(), minimal_polynomial.end())).expr(variable);
}

Expr decimal_interval(const Number& number, int digits) {
  const Decimals bounds = decimals(number, digits);
  return Expr::interval(Expr::decimal(bounds.lower), Expr::decimal(bounds.upper));
}

const Enclosure* enclosure_of(const Number& number) {
  if (const auto* exact = std::get_if<Exact>(&number)) return &exact->enclosure;
  return std::get_if<Enclosure>(&number);
}

Precision precision_for(int digits) { return Precision{digits} * 10 / 3 + 24; }

Enclosure enclose(const std::function<Ball(Precision)>& evaluate, int digits) {
  for (Precision precision = precision_for(digits); precision < Precision{1} << 28; precision *= 2) {
    Enclosure enclosure = Enclosure::of(evaluate(precision));
    if (enclosure.has_digits(digits)) return enclosure;
  }
  throw LimitReached("a number needs more than 2^28 bits of precision");
}

std::optional<Threshold> Threshold::parse(std::string_view text) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  for (const auto& [spelling, relation] : spellings) {
    if (!text.starts_with(spelling)) continue;
    if (const auto bound = Rational::parse(text.substr(spelling.size()))) return Threshold{relation, *bound};
  }
  return {};
}

std::string Threshold::str() const {
  constexpr std::array symbols{"< ", "<= ", "= ", ">= ", "> "};
  return symbols.at(static_cast<std::size_t>(relation)) + bound.str();
}

bool Threshold::accepts(int sign) const {
  if (sign < 0) return relation == Relation::less || relation == Relation::at_most;
  if (sign > 0) return relation == Relation::greater || relation == Relation::at_least;
  return relation != Relation::less && relation != Relation::greater;
}

std::optional<bool> Threshold::accepts_alike(int least, int greatest) const {
  for (int sign = greatest; sign > least; --sign) {
    if (accepts(sign) != accepts(least)) return {};
  }
  return accepts(least);
}

Verdict Threshold::decide(const Number& number) const {
  if (std::holds_alternative<Infinite>(number)) return verdict_of(accepts(1));
  const auto* exact = std::get_if<Exact>(&number);
  if (exact && exact->rational) return verdict_of(accepts((*exact->rational - bound).sign()));
  const Enclosure* enclosure = enclosure_of(number);
  if (!enclosure) return Verdict::undecided;
  const auto sign_at = [&](const Dyadic& end) { return end < bound ? -1 : end > bound ? 1 : 0; };
  const auto answer = accepts_alike(sign_at(enclosure->lower), sign_at(enclosure->upper));
  return answer ? verdict_of(*answer) : Verdict::undecided;
}

}  // namespace surely
