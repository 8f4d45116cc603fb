// Printed formulas are read back by the reader of exponential polynomials, and must give the same function.
#include "algebra/expr.hpp"

#include <doctest/doctest.h>

#include <random>

#include "models/languages/exponential/expression.hpp"

namespace surely {
namespace {

TEST_CASE("a printed tree means what the tree does") {
  std::mt19937 random(7);
  const auto small = [&] {
    return Rational(static_cast<slong>(random() % 7) - 3, static_cast<slong>(1 + random() % 3));
  };
  using Both = std::pair<Expr, ExpPolynomial>;
  const std::function<Both(int)> make = [&](int depth) -> Both {
    const Rational value = small();
    const unsigned kind = random() % (depth == 0 ? 3 : 7);
    if (kind == 0) return {value, value};
    if (kind == 1) return {Expr::name("x"), ExpPolynomial::x()};
    if (kind == 2) return {Expr::call("exp", {value}), ExpConstant::exp(value)};

    const auto [left, f] = make(depth - 1);
    const auto [right, g] = make(depth - 1);
    if (kind == 3) return {Expr::sum({left, right}), f + g};
    if (kind == 4) return {Expr::product({left, right}), f * g};
    if (kind == 5 || value.is_zero()) return {Expr::power(left, 2), f * f};
    return {Expr::quotient(left, value), f * (1 / value)};
  };

  for (int i = 0; i < 500; ++i) {
    const auto [tree, function] = make(4);
    for (const std::string& text : {tree.str(), function.expr().str()}) {
      CAPTURE(text);
      CHECK(read_exponential_polynomial(Source("formula", text)) == function);
    }
  }
}

TEST_CASE("conditions bracket what is nested, and chain relations") {
  const Expr p = Expr::name("p"), small = Expr::relation(Expr::relation(Rational(0), "<", p), "<=", Rational(1, 2));
  const Expr large = Expr::relation(Expr::power(p, 2), ">", Rational(3));
  CHECK(Expr::any_of({Expr::all_of({small, large}), large}).str("^") == "(0 < p <= 1/2 and p^2 > 3) or p^2 > 3");
  CHECK(Expr::all_of({}).str() == "true");
  CHECK(Expr::any_of({}).str() == "false");
}

}  // namespace
}  // namespace surely
