#include "models/languages/exponential/expression.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/text/arithmetic.hpp"

namespace surely {
namespace {

constexpr slong max_degree = 1000;
constexpr std::size_t max_products = 250'000;  // of the parts of two factors
constexpr slong max_bits = slong{1} << 23;     // of a coefficient
constexpr double max_total_bits = 1e9;

slong bits_of(const ExpPolynomial& f) {
  slong bits = 0;
  for (const auto& part : f.parts())
    bits = std::max({bits, part.polynomial.bits(), part.offset.bits(), part.rate.bits()});
  return bits;
}

// c * e^(a + b x), which has an inverse.
bool is_unit(const ExpPolynomial& f) { return f.parts().size() == 1 && f.degree() == 0; }

using Op = Algebraic;
const auto operators = algebraic_operators(true);

class ExponentialReader : public ExpressionReader<Op, ExpPolynomial> {
 public:
  explicit ExponentialReader(Scanner& in) : ExpressionReader(in, operators) {}

 private:
  ExpPolynomial operand() override {
    if (in_.at_number()) return in_.number();
    const Offset place = in_.offset();
    const std::string name = in_.name("a number, x, e, exp or '('");
    if (name == "x") return ExpPolynomial::x();
    if (name == "e" || name == "E") return ExpConstant::exp(1);
    if (name == "exp") in_.expected("'('");
    in_.fail(place, fmt::format("'{}' is none of x, e and exp{}", name, suggestion(name, {"exp"})));
  }

  ExpPolynomial apply(const Use& use, Operands operands) override {
    ExpPolynomial &a = operands.front(), &b = operands.back();
    if (use.op == Op::multiply) return multiply(a, b, use.offset);
    if (use.op == Op::divide) return multiply(a, invert(b, use.offset), use.offset);
    if (use.op == Op::power) return power(a, b, use.offset);
    if (use.op == Op::exp) return exponential(a, use.offset);
    if (use.op == Op::minus) return -a;
    if (use.op != Op::plus) a += use.op == Op::add ? b : -b;
    return std::move(a);
  }

  ExpPolynomial exponential(const ExpPolynomial& exponent, Offset place) const {
    const auto offset = exponent.at(0).rational();
    const auto rate = exponent.derivative().at(0).rational();
    if (!offset || !rate || exponent != *offset + *rate * ExpPolynomial::x()) {
      in_.fail(place, "an exponent must be a + b*x, with rational a and b");
    }
    return ExpPolynomial::term(1, 0, *offset, *rate);
  }

  ExpPolynomial power(ExpPolynomial base, const ExpPolynomial& exponent, Offset place) const {
    // A power of e is its exponent's exponential.
    if (is_unit(base) && base.parts()[0].polynomial.coefficient(0).is_one()) {
      const ExpPolynomial logarithm = base.parts()[0].offset + base.parts()[0].rate * ExpPolynomial::x();
      return exponential(multiply(logarithm, exponent, place), place);
    }

    const auto constant = exponent.constant();
    const auto count = constant ? constant->rational() : std::nullopt;
    if (!count || !count->is_integer()) in_.fail(place, "only a power of e may have an exponent that is no integer");
    if (count->sign() < 0) base = invert(base, place);

    // By squaring.
    const Integer size = count->abs().numerator();
    ExpPolynomial result = 1;
    for (slong bit = size.bits(); bit-- > 0;) {
      result = multiply(result, result, place);
      if (fmpz_tstbit(size.get(), bit)) result = multiply(result, base, place);
    }
    return result;
  }

  ExpPolynomial invert(const ExpPolynomial& divisor, Offset place) const {
    if (divisor.is_zero()) in_.fail(place, "this divides by zero");
    if (!is_unit(divisor)) in_.fail(place, "a divisor must be a number, or a number times an exponential");
    const auto& [rate, offset, polynomial] = divisor.parts().front();
    return ExpPolynomial::term(1 / polynomial.coefficient(0), 0, -offset, -rate);
  }

  ExpPolynomial multiply(const ExpPolynomial& a, const ExpPolynomial& b, Offset place) const {
    const slong degree = a.degree() + b.degree();
    const slong bits = bits_of(a) + bits_of(b);
    const std::size_t products = a.parts().size() * b.parts().size();
    if (degree > max_degree) in_.fail(place, fmt::format("the degree in x is beyond the limit of {}", max_degree));
    if (bits > max_bits) in_.fail(place, "a coefficient is beyond the limit of 2^23 bits");
    if (products > max_products ||
        static_cast<double>(products) * static_cast<double>((degree + 1) * bits) > max_total_bits) {
      in_.fail(place, "this product is too large to multiply out");
    }
    return a * b;
  }
};

}  // namespace

ExpPolynomial read_exponential_polynomial(const Source& source) {
  Scanner in(source, {.line_comments = {}, .block_comments = {}, .long_symbols = {"**", "=="}});
  ExpPolynomial result = ExponentialReader(in).read();
  if (in.accept_any({"==", "="})) result -= ExponentialReader(in).read();
  if (!in.at_end()) in.expected("an operator");
  return result;
}

}  // namespace surely
