#include "models/forms/affine/form.hpp"

#include <algorithm>

namespace surely {

bool AffineForm::is_integral() const { return constant.is_integer() && content().is_integer(); }

Rational AffineForm::coefficient(Index variable) const {
  const auto term = std::ranges::lower_bound(terms, variable, {}, &Terms::value_type::first);
  return term != terms.end() && term->first == variable ? term->second : 0;
}

Rational AffineForm::content() const {
  Rational divisor;
  for (const auto& term : terms) divisor = computed<Rational>(fmpq_gcd, divisor.get(), term.second.get());
  return divisor;
}

AffineForm& AffineForm::add(const AffineForm& other, const Rational& factor) {
  if (factor.is_zero()) return *this;
  constant += other.constant * factor;

  Terms merged;
  merged.reserve(terms.size() + other.terms.size());
  auto own = terms.begin();
  for (const auto& [variable, coefficient] : other.terms) {
    while (own != terms.end() && own->first < variable) merged.push_back(std::move(*own++));
    Rational sum = coefficient * factor;
    if (own != terms.end() && own->first == variable) sum += (own++)->second;
    if (!sum.is_zero()) merged.emplace_back(variable, std::move(sum));
  }
  std::move(own, terms.end(), std::back_inserter(merged));
  terms = std::move(merged);
  return *this;
}

AffineForm AffineForm::after(const std::vector<AffineForm>& update) const {
  AffineForm result{constant};
  for (const auto& [variable, coefficient] : terms) result.add(update.at(variable), coefficient);
  return result;
}

Rational AffineForm::at(const std::vector<Integer>& values) const {
  Rational result = constant;
  for (const auto& [variable, coefficient] : terms) result += coefficient * values.at(variable);
  return result;
}

}  // namespace surely
