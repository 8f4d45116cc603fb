// The half of ExpressionParser that reads probabilities, rates and the ends of ranges.
#include <fmt/core.h>

#include <utility>

#include "models/languages/ppd/expression_parser.hpp"
#include "models/text/arithmetic.hpp"

namespace surely::delays {

static const auto chance_operators = algebraic_operators(false);

class ExpressionParser::ChanceReader : public ExpressionReader<Algebraic, Chance> {
 public:
  explicit ChanceReader(const ExpressionParser& names) : ExpressionReader(names.in_, chance_operators), names_(names) {}

 private:
  Chance operand() override {
    if (in_.at_number()) return in_.number();
    const Offset offset = in_.offset();
    const std::string name = in_.name("a number or a parameter");
    if (const auto found = names_.parameters_.find(name); found != names_.parameters_.end()) return found->second;

    if (names_.variables_.contains(name))
      in_.fail(offset, fmt::format("'{}' is a variable; only numbers and parameters can stand here", name));
    in_.fail(offset, fmt::format("there is no parameter '{}'{}", name, suggestion(name, keys_of(names_.parameters_))),
             {fmt::format("declare one at the top, as in: param {} in (0, 1);", name)});
  }

  void before_operand(Use& use) override {
    if (use.op == Algebraic::power && !in_.at_number()) in_.expected("a number");
  }

  Chance apply(const Use& use, Operands operands) override {
    Chance &a = operands.front(), &b = operands.back();
    const Offset at = use.offset;
    if (use.op == Algebraic::plus) return std::move(a);
    if (use.op == Algebraic::minus) return limited(std::move(a) * Chance(-1), at);
    if (use.op == Algebraic::add) return limited(std::move(a) + b, at);
    if (use.op == Algebraic::subtract) return limited(std::move(a) - b, at);
    if (use.op == Algebraic::multiply) return limited(std::move(a) * b, at);
    if (use.op == Algebraic::power) return power(a, *b.constant(), at);

    if (!b.constant()) in_.fail(at, "a probability is a polynomial: it cannot divide by a parameter");
    if (b.constant()->is_zero()) in_.fail(at, "division by zero");
    return limited(std::move(a) * Chance(1 / *b.constant()), at);
  }

  Chance power(const Chance& base, const Rational& exponent, Offset offset) const {
    if (!exponent.is_integer() || exponent > static_cast<slong>(max_degree))
      in_.fail(offset, fmt::format("an exponent must be a whole number from 0 to {}", max_degree));
    Chance result(1);
    for (slong i = 0; exponent > i; ++i) result = limited(std::move(result) * base, offset);
    return result;
  }

  Chance limited(Chance value, Offset offset) const {
    constexpr std::size_t max_length = 1'000'000;
    constexpr slong max_bits = slong{1} << 22;
    if (value.degree() > max_degree)
      in_.fail(offset, fmt::format("this polynomial's degree is beyond the limit of {}", max_degree));
    if (value.length() > max_length)
      in_.fail(offset, fmt::format("this polynomial is longer than the limit of {} operations", max_length));
    if (value.constant() && value.constant()->bits() > max_bits)
      in_.fail(offset, fmt::format("this number is larger than the limit of {} bits", max_bits));
    return value;
  }

  const ExpressionParser& names_;
};

Chance ExpressionParser::chance() { return ChanceReader(*this).read(); }

Rational ExpressionParser::constant(std::string_view what) {
  const Offset offset = in_.offset();
  const Chance value = chance();
  if (!value.constant()) in_.fail(offset, fmt::format("{} cannot depend on a parameter", what));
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
      in_.fail(offsets[i], fmt::format("this probability is {}, which is not between 0 and 1", value->str()));
    sum = std::move(sum) + weights[i];
    distribution.chances.push_back(static_cast<Index>(program_.chances.size()));
    program_.chances.push_back(std::move(weights[i]));
  }
  if (sum.constant() && !sum.constant()->is_one())
    in_.fail(offset, fmt::format("these weights sum to {}, not to 1", sum.constant()->str()));
  program_.distributions.push_back(std::move(distribution));
  return static_cast<Index>(program_.distributions.size() - 1);
}

}  // namespace surely::delays
