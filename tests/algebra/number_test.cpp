#include "algebra/number.hpp"

#include <doctest/doctest.h>

#include <random>

using namespace surely;

TEST_CASE("rationals are read exactly, and malformed ones not at all") {
  CHECK(Rational::parse("0.1") == Rational(1, 10));
  CHECK(Rational::parse("-.5e-1") == Rational(-1, 20));
  CHECK(Rational::parse("35 / 2") == Rational(35, 2));
  for (const char* bad : {"", ".", "1/0", "1e", "1.2.3", "1e9999999", "0x10", "1/2/3"}) CHECK(!Rational::parse(bad));
}

TEST_CASE("decimal bounds hold the enclosure and keep the promised width") {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    const int digits = 1 + static_cast<int>(random() % 30);
    const Rational nudge =
        Rational(10).pow(-static_cast<slong>(random() % 40)) * (static_cast<slong>(random() % 19) - 9);
    const Rational value = (nudge + (trial % 2 ? 10 : -10)) * Rational(10).pow(static_cast<slong>(random() % 60) - 30);
    const Rational radius = value.abs() * Rational(10).pow(-digits) * 2 / static_cast<slong>(2 + random() % 50);
    const Enclosure enclosure{Dyadic::below(value - radius, 200), Dyadic::above(value + radius, 200)};
    REQUIRE(enclosure.has_digits(digits));
    const Decimals text = decimals(enclosure, digits);
    const Rational lower = *Rational::parse(text.lower);
    const Rational upper = *Rational::parse(text.upper);
    CHECK(lower <= value - radius);
    CHECK(upper >= value + radius);
    CHECK(upper - lower <= std::max(lower.abs(), upper.abs()) * Rational(10).pow(1 - digits));
  }
}

TEST_CASE("a threshold is decided only when every value of the enclosure agrees") {
  const Enclosure upper_half{Dyadic::from(0.5), Dyadic::from(1)};
  CHECK(Threshold::parse(">= 1/2")->decide(upper_half) == Verdict::yes);
  CHECK(Threshold::parse("< 1/2")->decide(upper_half) == Verdict::no);
  CHECK(Threshold::parse("> 1/2")->decide(upper_half) == Verdict::undecided);
  CHECK(Threshold::parse("= 3/4")->decide(upper_half) == Verdict::undecided);
  CHECK(Threshold::parse("= 1/3")->decide(Exact::of(Rational(1, 3), 12)) == Verdict::yes);
  CHECK(Threshold::parse("< 5")->decide(Infinite{}) == Verdict::no);
}
