// The half of ExpressionParser that reads probabilities, rates and the ends of ranges.
#include <fmt/core.h>

#include <utility>

#include "models/languages/ppd/expression_parser.hpp"

namespace surely::delays {

Chance ExpressionParser::limited(Chance value, Offset offset) const {
  constexpr std::size_t max_length = 1'000'000;
  constexpr slong max_bits = slong{1} << 22;
  if (value.degree() > max_degree)
    in_.source().fail(offset, fmt::format("this polynomial's degree is beyond the limit of {}", max_degree));
  if (value.length() > max_length)
    in_.source().fail(offset, fmt::format("this polynomial is longer than the limit of {} operations", max_length));
  if (value.constant() && value.constant()->bits() > max_bits)
    in_.source().fail(offset, fmt::format("this number is larger than the limit of {} bits", max_bits));
  return value;
}

Chance ExpressionParser::chance() {
  const Scanner::Nesting nesting(in_);
  Chance sum = chance_product();
  for (Offset offset = in_.offset(); in_.at("+") || in_.at("-"); offset = in_.offset()) {
    const bool adds = in_.accept("+") || !in_.accept("-");
    const Chance term = chance_product();
    sum = limited(adds ? std::move(sum) + term : std::move(sum) - term, offset);
  }
  return sum;
}

Chance ExpressionParser::chance_product() {
  Chance product = chance_power();
  for (Offset offset = in_.offset(); in_.at("*") || in_.at("/"); offset = in_.offset()) {
    const bool multiplies = in_.accept("*") || !in_.accept("/");
    Chance factor = chance_power();
    if (!multiplies) {
      if (!factor.constant())
        in_.source().fail(offset, "a probability is a polynomial: it cannot divide by a parameter");
      if (factor.constant()->is_zero()) in_.source().fail(offset, "division by zero");
      factor = Rational(1) / *factor.constant();
    }
    product = limited(std::move(product) * factor, offset);
  }
  return product;
}

Chance ExpressionParser::chance_power() {
  bool is_negated = false;
  while (in_.at("-") || in_.at("+")) is_negated ^= in_.accept("-") || !in_.accept("+");
  Chance value = chance_atom();
  const Offset offset = in_.offset();
  if (in_.accept("^") || in_.accept("**")) {
    const Rational exponent = in_.number();
    if (!exponent.is_integer() || exponent > static_cast<slong>(max_degree))
      in_.source().fail(offset, fmt::format("an exponent must be a whole number from 0 to {}", max_degree));
    const Chance base = std::exchange(value, Chance(1));
    for (slong i = 0; exponent > i; ++i) value = limited(std::move(value) * base, offset);
  }
  return is_negated ? Chance(0) - value : value;
}

Chance ExpressionParser::chance_atom() {
  if (in_.at_number()) return in_.number();
  if (in_.accept("(")) {
    Chance inner = chance();
    in_.expect(")");
    return inner;
  }
  const Offset offset = in_.offset();
  const std::string name = in_.name("a number or a parameter");
  if (const auto found = parameters_.find(name); found != parameters_.end()) return found->second;
  if (variables_.contains(name))
    in_.source().fail(offset, fmt::format("'{}' is a variable; only numbers and parameters can stand here", name));
  std::vector<std::string> names;
  for (const auto& entry : parameters_) names.push_back(entry.first);
  in_.source().fail(offset, fmt::format("there is no parameter '{}'{}", name, suggestion(name, names)),
                    {fmt::format("declare one at the top, as in: param {} in (0, 1);", name)});
}

Rational ExpressionParser::constant(std::string_view what) {
  const Offset offset = in_.offset();
  const Chance value = chance();
  if (!value.constant()) in_.source().fail(offset, fmt::format("{} cannot depend on a parameter", what));
  return *value.constant();
}

Index ExpressionParser::two_outcomes() {
  const Offset offset = in_.offset();
  const Chance first = chance();
  return add_distribution({first, Chance(1) - first}, {offset, offset}, offset);
}

Index ExpressionParser::add_distribution(std::vector<Chance> weights, const std::vector<Offset>& offsets,
                                         Offset offset) {
  Distribution distribution{{}, offset};
  Chance sum;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const Rational* value = weights[i].constant();
    if (value && (*value < 0 || *value > 1))
      in_.source().fail(offsets[i], fmt::format("this probability is {}, which is not between 0 and 1", value->str()));
    sum = std::move(sum) + weights[i];
    distribution.chances.push_back(static_cast<Index>(program_.chances.size()));
    program_.chances.push_back(std::move(weights[i]));
  }
  if (sum.constant() && !sum.constant()->is_one())
    in_.source().fail(offset, fmt::format("these weights sum to {}, not to 1", sum.constant()->str()));
  program_.distributions.push_back(std::move(distribution));
  return static_cast<Index>(program_.distributions.size() - 1);
}

}  // namespace surely::delays
