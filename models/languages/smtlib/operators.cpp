// The operators of SMT-LIB's theories Core and Reals, and the usual extras.
#include "models/languages/smtlib/operators.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>

namespace surely::smt {
namespace {

using cad::Formula;

constexpr std::size_t many = ~std::size_t{0};
constexpr std::size_t max_cases = 4096;
constexpr std::size_t max_distinct = 1000;
constexpr slong max_degree = 1000;
constexpr double max_product_words = 2e7;
constexpr slong max_bits = slong{1} << 23;

Polynomial product(const Polynomial& a, const Polynomial& b) {
  const slong bits = a.bits() + b.bits();
  if (a.total_degree() + b.total_degree() > max_degree) {
    throw LimitReached(fmt::format("a polynomial has a degree above {}", max_degree));
  }
  if (bits > max_bits ||
      static_cast<double>(a.size() * b.size()) * (1 + static_cast<double>(bits) / 64) > max_product_words) {
    throw LimitReached("a product is too large to multiply out");
  }
  return a * b;
}

// Cases with one value become one, so a sum of ites with constant values stays small.
void add_case(Cases& cases, const Formula& condition, const Polynomial& value) {
  if (condition.truth() == false) return;
  const auto same = std::ranges::find(cases, value, &Case::value);
  if (same != cases.end()) {
    same->condition = same->condition || condition;
  } else if (cases.size() < max_cases) {
    cases.push_back({condition, value});
  } else {
    throw LimitReached(fmt::format("the ites of a term split it into more than {} cases", max_cases));
  }
}

Cases combine(const Cases& a, const Cases& b,
              const std::function<Polynomial(const Polynomial&, const Polynomial&)>& f) {
  Cases result;
  for (const Case& x : a) {
    for (const Case& y : b) add_case(result, x.condition && y.condition, f(x.value, y.value));
  }
  return result;
}

Cases real_of(const Polynomial& value) { return {{Formula(true), value}}; }
Cases negated(const Cases& a) { return combine(real_of(0), a, std::minus<>()); }

Formula compare(const Cases& a, cad::Signs signs, const Cases& b) {
  std::vector<Formula> options;
  for (const Case& c : combine(a, b, std::minus<>())) options.push_back(c.condition && Formula(c.value, signs));
  return Formula::any_of(options);
}

Formula choose(const Formula& test, const Formula& a, const Formula& b) { return (test && a) || (!test && b); }

Cases choose(const Formula& test, const Cases& a, const Cases& b) {
  Cases result;
  const Formula opposite = !test;
  for (const Case& c : a) add_case(result, test && c.condition, c.value);
  for (const Case& c : b) add_case(result, opposite && c.condition, c.value);
  return result;
}

using Rule = std::function<Value(const Application&)>;

Formula related(const Application& a, std::size_t i, cad::Signs signs, std::size_t j) {
  const bool is_equality = signs == cad::zero || signs == cad::not_zero;
  if (!is_equality || std::holds_alternative<Cases>(a.operands[0])) return compare(a.real(i), signs, a.real(j));
  const Formula same = choose(a.formula(i), a.formula(j), !a.formula(j));
  return signs == cad::zero ? same : !same;
}

Rule chain(cad::Signs signs) {
  return [signs](const Application& a) {
    std::vector<Formula> links;
    for (std::size_t i = 1; i < a.operands.size(); ++i) links.push_back(related(a, i - 1, signs, i));
    return Formula::all_of(links);
  };
}

Value distinct(const Application& a) {
  std::vector<Formula> pairs;
  for (std::size_t j = 1; j < a.operands.size(); ++j) {
    for (std::size_t i = 0; i < j; ++i) pairs.push_back(related(a, i, cad::not_zero, j));
  }
  return Formula::all_of(pairs);
}

std::vector<Formula> formulas(const Application& a) {
  std::vector<Formula> result;
  for (std::size_t i = 0; i < a.operands.size(); ++i) result.push_back(a.formula(i));
  return result;
}

Value implication(const Application& a) {
  std::vector<Formula> parts = formulas(a);
  for (std::size_t i = 0; i + 1 < parts.size(); ++i) parts[i] = !parts[i];
  return Formula::any_of(parts);
}

// By halves, so that its normal form grows only quadratically.
Formula parity(std::span<const Formula> parts) {
  if (parts.size() == 1) return parts[0];
  const Formula second = parity(parts.subspan(parts.size() / 2));
  return choose(parity(parts.first(parts.size() / 2)), !second, second);
}

Rule fold(const std::function<Cases(const Cases&, const Cases&)>& step) {
  return [step](const Application& a) {
    Cases result = a.real(0);
    for (std::size_t i = 1; i < a.operands.size(); ++i) result = step(result, a.real(i));
    return result;
  };
}

Cases sum(const Cases& a, const Cases& b) { return combine(a, b, std::plus<>()); }
Cases larger(const Cases& a, const Cases& b) { return choose(compare(a, cad::at_least_zero, b), a, b); }

Value difference(const Application& a) {
  if (a.operands.size() == 1) return negated(a.real(0));
  return fold([](const Cases& x, const Cases& y) { return combine(x, y, std::minus<>()); })(a);
}

Value quotient(const Application& a) {
  Cases result = a.real(0);
  for (std::size_t i = 1; i < a.operands.size(); ++i) {
    result = combine(result, a.real(i), [&](const Polynomial& top, const Polynomial& bottom) {
      const Offset place = a.term.items[i + 1].offset;
      if (!bottom.constant()) a.source.fail(place, "division by anything but a rational constant is not supported");
      if (bottom.is_zero()) a.source.fail(place, "this divides by zero");
      return product(top, 1 / bottom.unit());
    });
  }
  return result;
}

Value power(const Application& a) {
  const std::string complaint = "only a constant integer is supported as an exponent";
  const Rational exponent = a.constant(1, complaint);
  if (!exponent.is_integer()) a.source.fail(a.term.items[2].offset, complaint);
  Cases base = a.real(0);
  if (exponent.sign() < 0) base = std::get<Cases>(quotient({a.source, a.term, {real_of(1), base}}));
  const Integer count = exponent.abs().numerator();
  return combine(base, real_of(1), [&](const Polynomial& factor, Polynomial result) {
    for (slong bit = count.bits(); bit-- > 0;) {
      result = product(result, result);
      if (fmpz_tstbit(count.get(), bit)) result = product(result, factor);
    }
    return result;
  });
}

Value if_then_else(const Application& a) {
  if (std::holds_alternative<Cases>(a.operands[1])) return choose(a.formula(0), a.real(1), a.real(2));
  return choose(a.formula(0), a.formula(1), a.formula(2));
}

struct Signature {
  std::size_t least, most;  // operands
  Rule rule;
};

const std::map<std::string, Signature>& signatures() {
  using A = const Application&;
  static const std::map<std::string, Signature> table{
      {"not", {1, 1, [](A a) { return !a.formula(0); }}},
      {"and", {0, many, [](A a) { return Formula::all_of(formulas(a)); }}},
      {"or", {0, many, [](A a) { return Formula::any_of(formulas(a)); }}},
      {"xor", {2, many, [](A a) { return parity(formulas(a)); }}},
      {"=>", {2, many, implication}},
      {"ite", {3, 3, if_then_else}},
      {"=", {2, many, chain(cad::zero)}},
      {"distinct", {2, max_distinct, distinct}},
      {"<", {2, many, chain(cad::negative)}},
      {"<=", {2, many, chain(cad::at_most_zero)}},
      {">", {2, many, chain(cad::positive)}},
      {">=", {2, many, chain(cad::at_least_zero)}},
      {"+", {1, many, fold(sum)}},
      {"-", {1, many, difference}},
      {"*", {1, many, fold([](const Cases& x, const Cases& y) { return combine(x, y, product); })}},
      {"/", {2, many, quotient}},
      {"^", {2, 2, power}},
      {"abs", {1, 1, [](A a) { return larger(a.real(0), negated(a.real(0))); }}},
      {"max", {1, many, fold(larger)}},
      {"min", {1, many, fold([](const Cases& x, const Cases& y) { return negated(larger(negated(x), negated(y))); })}},
      {"to_real", {1, 1, [](A a) { return a.real(0); }}}};
  return table;
}

}  // namespace

std::vector<std::string> Application::operators() { return keys_of(signatures()); }

Value Application::value() const {
  const Signature& signature = signatures().at(term.items[0].name);
  expect_count(signature.least, signature.most);
  return signature.rule(*this);
}

void Application::expect_count(std::size_t least, std::size_t most) const {
  if (operands.size() >= least && operands.size() <= most) return;
  const std::size_t bound = operands.size() < least ? least : most;
  source.fail(term.offset, fmt::format("'{}' takes {}{} argument{}, but has {}", term.items[0].name,
                                       least == most    ? ""
                                       : bound == least ? "at least "
                                                        : "at most ",
                                       bound, bound == 1 ? "" : "s", operands.size()));
}

const Formula& Application::formula(std::size_t operand) const {
  if (const auto* result = std::get_if<Formula>(&operands[operand])) return *result;
  source.fail(term.items[operand + 1].offset,
              fmt::format("'{}' needs a Bool here, but this is a Real", term.items[0].name));
}

const Cases& Application::real(std::size_t operand) const {
  if (const auto* result = std::get_if<Cases>(&operands[operand])) return *result;
  source.fail(term.items[operand + 1].offset,
              fmt::format("'{}' needs a Real here, but this is a Bool", term.items[0].name));
}

Rational Application::constant(std::size_t operand, const std::string& complaint) const {
  const Cases& cases = real(operand);
  if (cases.size() != 1 || !cases[0].value.constant()) source.fail(term.items[operand + 1].offset, complaint);
  return cases[0].value.unit();
}

}  // namespace surely::smt
