#include <doctest/doctest.h>

#include <random>

#include "algebra/guess.hpp"

using namespace surely;

namespace {

// A root of a random polynomial of that degree.
RealAlgebraic random_algebraic(std::mt19937& random, int degree) {
  std::vector<Rational> coefficients{-1 - static_cast<slong>(random() % 9)};
  for (int i = 1; i < degree; ++i) coefficients.emplace_back(static_cast<slong>(random() % 19) - 9);
  coefficients.emplace_back(1 + static_cast<slong>(random() % 5));
  const auto roots = RealAlgebraic::roots(RationalPolynomial(coefficients));
  return roots[random() % roots.size()];
}

FieldElement random_element(std::mt19937& random, const Field& field) {
  std::vector<Rational> coefficients;
  for (slong i = 0; i < (field ? field->degree() : 1); ++i) {
    coefficients.emplace_back(static_cast<slong>(random() % 41) - 20, 1 + static_cast<slong>(random() % 3));
  }
  return {field, coefficients};
}

bool overlap(const Ball& a, const Ball& b) { return arb_overlaps(a.get(), b.get()); }

}  // namespace

TEST_CASE("random algebraic numbers obey the field laws and agree with their balls") {
  std::mt19937 random(1);
  for (int trial = 0; trial < 25; ++trial) {
    const RealAlgebraic a = random_algebraic(random, 2 + trial % 2);
    const RealAlgebraic b = random_algebraic(random, 2);
    CHECK((a + b) * (a - b) == a.pow(2) - b * b);
    CHECK(a * b / b == a);
    CHECK((a * a).root(2) == a * a.sign());
    CHECK((a < b) == ((b - a).sign() > 0));
    CHECK(overlap((a / b).ball(200), a.ball(200) / b.ball(200)));
    CHECK(arb_rel_accuracy_bits(a.ball(500).get()) >= 500);
  }
}

TEST_CASE("the roots of a product of known factors are found once each, ascending") {
  const RationalPolynomial two(std::vector<Rational>{-2, 0, 1});
  const RationalPolynomial third(std::vector<Rational>{-1, 3});
  const RationalPolynomial complex(std::vector<Rational>{1, 1, 1});
  const RealAlgebraic root = RealAlgebraic(2).root(2);
  CHECK(RealAlgebraic::roots(two * two * third * complex) == std::vector<RealAlgebraic>{-root, Rational(1, 3), root});
  CHECK(RealAlgebraic::root_between(two, -2, 0) == -root);
}

TEST_CASE("short closed forms") {
  const RealAlgebraic two = RealAlgebraic(2).root(2);
  const RealAlgebraic five = RealAlgebraic(5).root(2);
  CHECK(((five - 1) / 2).closed_form().str() == "(sqrt(5) - 1)/2");
  CHECK((6 + 15 * two).closed_form().str() == "6 + 15*sqrt(2)");
  CHECK((-two / 3).closed_form().str() == "-sqrt(2)/3");
  CHECK((five - two).closed_form().str() == "sqrt(5) - sqrt(2)");
  CHECK((1 - (5 - five).root(2) / 2).closed_form().str() == "(2 - sqrt(5 - sqrt(5)))/2");
  CHECK(((2 + two).root(2) / 3 - two).closed_form().str() == "(sqrt(2 + sqrt(2)) - 3*sqrt(2))/3");
  CHECK((RealAlgebraic(16).root(3) - 1).closed_form().str() == "2*2**(1/3) - 1");
  const Exact cubic = RealAlgebraic::roots(RationalPolynomial(std::vector<Rational>{2, 2, 0, -2})).at(0).exact(20);
  CHECK(!cubic.closed_form);
  CHECK(cubic.minimal_polynomial == std::vector<Integer>{-1, -1, 0, 1});
  CHECK(cubic.enclosure.has_digits(20));
}

TEST_CASE("field elements calculate as their algebraic numbers do") {
  std::mt19937 random(2);
  for (int trial = 0; trial < 20; ++trial) {
    const Field field = field_of(random_algebraic(random, 2 + trial % 3));
    const FieldElement a = random_element(random, field);
    const FieldElement b = random_element(random, field);
    CHECK((a * b - 3).algebraic() == a.algebraic() * b.algebraic() - 3);
    CHECK((a - b).sign() == (a.algebraic() - b.algebraic()).sign());
    CHECK((a + 1 - a).rational() == Rational(1));
    if (!b.is_zero()) CHECK((a / b * b).hash() == a.hash());
  }
}

TEST_CASE("an element keeps its value in a larger field, and foreign fields do not mix") {
  const RealAlgebraic two = RealAlgebraic(2).root(2);
  const FieldElement small(field_of(two), std::vector<Rational>{1, 3});
  const FieldElement theta = FieldElement::generator(field_of(two + RealAlgebraic(3).root(2)));
  CHECK(embed(small, (theta * theta * theta - theta * 9) / 2).algebraic() == 1 + 3 * two);
  CHECK_THROWS_AS(small + theta, std::logic_error);
}

TEST_CASE("guesses find small relations and offer none for e") {
  std::mt19937 random(3);
  for (const int degree : {2, 5, 11}) {
    const RealAlgebraic theta = random_algebraic(random, degree);
    CHECK(guess_algebraic(theta.ball(400), 12) == theta);
    const FieldElement x = random_element(random, field_of(theta));
    CHECK(guess_in_field(x.ball(400), field_of(theta)) == x);
    CHECK(!guess_in_field(Ball(1, 400).exp(), field_of(theta)));
  }
  CHECK(guess_rational(Ball(Rational(176, 21), 64)) == Rational(176, 21));
  CHECK(!guess_rational(Ball(1, 64).exp()));
  CHECK(!guess_algebraic(Ball(1, 400).exp(), 8));
}
