#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <random>

#include "algebra/exponential_roots.hpp"

using namespace surely;

namespace {

const ExpPolynomial t = ExpPolynomial::x();

ExpPolynomial exp_of(const Rational& offset, const Rational& rate) { return ExpPolynomial::term(1, 0, offset, rate); }
slong between(std::mt19937& random, slong least, slong most) {
  return least + static_cast<slong>(random() % (most - least + 1));
}

ExpPolynomial random_function(std::mt19937& random) {
  ExpPolynomial sum = exp_of(5, 0);
  for (int term = 0; term < 4; ++term) {
    const Rational offset(between(random, -4, 4), 2);
    const Rational rate(between(random, -3, 3), 2);
    const slong power = between(random, 0, 3);
    sum += ExpPolynomial::term(between(random, -9, 9), power, offset, rate);
  }
  return sum;
}

}  // namespace

TEST_CASE("constants have exact signs, however nearly they cancel") {
  ExpConstant rest = ExpConstant::exp(1);
  Rational term = 1;
  for (slong k = 1; k <= 300; term /= k++) rest -= term;
  CHECK(rest.sign() == 1);
  CHECK((rest - term * 2).sign() == -1);
  CHECK((ExpConstant::exp(Rational(1, 2)) * ExpConstant::exp(Rational(1, 2)) - ExpConstant::exp(1)).is_zero());
  CHECK((ExpConstant::exp(-3, Rational(243, 4)) + Rational(3, 8)).expr().str() == "3/8 + 243/4*exp(-3)");
}

TEST_CASE("exponential polynomials obey the ring laws, the product rule and shifting") {
  std::mt19937 random(1);
  for (int trial = 0; trial < 50; ++trial) {
    const ExpPolynomial f = random_function(random);
    const ExpPolynomial g = random_function(random);
    const Rational a(between(random, -20, 20), 7);
    CHECK(((f + g) * (f - g) - f * f + g * g).is_zero());
    CHECK((f * g).derivative() == f.derivative() * g + f * g.derivative());
    CHECK((f * g).shifted(a).at(1) == f.at(a + 1) * g.at(a + 1));
    CHECK(arb_overlaps(f.ball(Ball(a, 200)).get(), f.at(a).ball(200).get()));
  }
}

TEST_CASE("products of factors with known roots give those roots and multiplicities") {
  std::mt19937 random(2);
  for (int trial = 0; trial < 30; ++trial) {
    ExpPolynomial product = exp_of(0, 1) + t * t;
    std::map<double, int> expected;
    for (int factor = 0; factor < 4; ++factor) {
      const slong a = between(random, 2, 4);
      const Rational root(between(random, -2, 2), 3);
      const slong kind = between(random, 0, 3);
      const std::vector<ExpPolynomial> choices{t - root, exp_of(-root, 1) - 1, exp_of(-root, 1) - 1 - t + root,
                                               exp_of(0, 1) - a};
      product *= choices[kind];
      expected[kind == 3 ? std::log(static_cast<double>(a)) : root.approximate()] += kind == 2 ? 2 : 1;
    }
    for (const auto& roots : {isolate_roots(product), isolate_roots_of_factors(product, {}, {})}) {
      REQUIRE(roots.size() == expected.size());
      for (std::size_t i = 0; const auto& [value, multiplicity] : expected) {
        CHECK(roots[i].root.ball(60).approximate() == doctest::Approx(value));
        CHECK(roots[i++].multiplicity == multiplicity);
      }
    }
  }
}

TEST_CASE("the signs of a random function on a grid change only as its roots say") {
  std::mt19937 random(3);
  for (int trial = 0; trial < 40; ++trial) {
    const ExpPolynomial f = random_function(random);
    const auto roots = isolate_roots(f);
    const int far_left = f.sign_at(-100'000);
    for (slong step = -60; step <= 60; ++step) {
      const Rational point = Rational(step * std::abs(step), 37) + Rational(1, 1001);
      int sign = far_left;
      for (const auto& [root, multiplicity] : roots) sign *= root < point && multiplicity % 2 == 1 ? -1 : 1;
      CHECK(f.sign_at(point) == sign);
    }
  }
}

TEST_CASE("tangencies, near-tangencies and roots far out") {
  const ExpPolynomial tangent = exp_of(0, 1) - exp_of(1, 0) * t;
  const Rational gap = Rational(10).pow(-40);
  CHECK(isolate_roots(tangent + gap).empty());
  const auto pair = isolate_roots(tangent - gap);
  REQUIRE(pair.size() == 2);
  CHECK((pair[0].root < Rational(1) && pair[1].root > Rational(1)));
  CHECK(rational_between(pair[0].root, pair[1].root) == 1);

  const ExpPolynomial crossing = exp_of(0, 1) - 3 * t;
  CHECK(isolate_roots(crossing * crossing + gap * gap).empty());
  CHECK(isolate_roots(crossing * crossing - gap * gap).size() == 4);

  const auto sparse = isolate_roots(exp_of(0, 1) - ExpPolynomial::term(1, 1000, 0, 0));
  REQUIRE(sparse.size() == 3);
  for (const auto& [root, multiplicity] : sparse) {
    const double value = root.ball(60).approximate();
    CHECK(value == doctest::Approx(1000 * std::log(std::abs(value))));
  }

  const Rational awkward(1'000'003, 999'983);
  const auto touch = isolate_roots(tangent.composed(1 / awkward, 0));
  REQUIRE(touch.size() == 1);
  CHECK((touch[0].root.rational() == awkward && touch[0].multiplicity == 2));

  const auto far = isolate_roots(exp_of(-100'000, 1) - t);
  REQUIRE(far.size() == 2);
  CHECK(far[0].root.ball(30).sign() == 1);
  CHECK(far[1].root.ball(60).approximate() == doctest::Approx(100'011.51304059).epsilon(1e-12));
}

TEST_CASE("the ends of a range belong to it") {
  const ExpPolynomial f = t * t * (exp_of(-2, 1) - 1);
  CHECK(isolate_roots(f, Rational(0), Rational(2)).size() == 2);
  CHECK(isolate_roots(f, Rational(0), Rational(0)).at(0).multiplicity == 2);
  CHECK(isolate_roots(f, Rational(1), {}).size() == 1);
  CHECK(isolate_roots(f, {}, Rational(-1000)).empty());
}

TEST_CASE("roots of different functions are compared exactly") {
  const ExpPolynomial shared = exp_of(0, 1) - 3 * t;
  const ExpRoot a = isolate_roots(shared * (t + 5)).at(1).root;
  const ExpRoot b = isolate_roots(shared * (exp_of(0, Rational(1, 2)) + 1)).at(0).root;
  CHECK(a == b);
  CHECK(a < isolate_roots(shared + Rational(10).pow(-200)).at(0).root);
  CHECK(a.sign_of(shared * shared) == 0);
  CHECK(!a.rational());

  const Rational long_fraction = Rational(3, 7).pow(40);
  CHECK(isolate_roots(t - long_fraction).at(0).root == isolate_roots(exp_of(-long_fraction, 1) - 1).at(0).root);
}
