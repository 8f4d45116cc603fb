// The checker's own arithmetic against Arb's.
#include "proofs/checker/short_float.hpp"

#include <doctest/doctest.h>

#include <array>
#include <random>

namespace surely::proofs {
namespace {

// Long runs of ones and zeros find the faults of carries.
Dyadic awkward(std::mt19937_64& random, int limbs) {
  Dyadic value;
  for (int limb = 0; limb < limbs; ++limb) {
    const ulong ones = ~ulong{0} << random() % 64;
    const std::array<ulong, 5> choices{random(), ones, ~ones, ones | 1, random() & ones};
    arf_mul_2exp_si(value.get(), value.get(), 64);
    arf_add_ui(value.get(), value.get(), choices[random() % 5], ARF_PREC_EXACT, ARF_RND_DOWN);
  }
  arf_mul_2exp_si(value.get(), value.get(), static_cast<slong>(random() % 200) - 100);
  return value;
}

TEST_CASE("short floats round conversions, sums and products as Arb does") {
  std::mt19937_64 random(5);
  int faults = 0;
  for (int trial = 0; trial < 100'000; ++trial) {
    const bool up = random() % 2;
    const int bits = trial % 2 ? 64 : static_cast<int>(2 + random() % 63);
    const arf_rnd_t mode = up ? ARF_RND_CEIL : ARF_RND_FLOOR;
    const Dyadic a = awkward(random, 1), b = awkward(random, 1), wide = awkward(random, 1 + trial % 3);
    const ShortFloat x = ShortFloat::of(a, up), y = ShortFloat::of(b, up);
    Dyadic sum, product, rounded;
    arf_add(sum.get(), a.get(), b.get(), bits, mode);
    arf_mul(product.get(), a.get(), b.get(), bits, mode);
    arf_set_round(rounded.get(), wide.get(), 64, mode);
    faults += x.plus(y, {up, bits}).dyadic() != sum;
    faults += x.times(y, {up, bits}).dyadic() != product;
    faults += ShortFloat::of(wide, up).dyadic() != rounded;
    faults += ShortFloat::holds_exactly(wide) != (rounded == wide);
    faults += (x < y) != (a < b);
  }
  CHECK(faults == 0);
}

TEST_CASE("beyond their range, short floats stay on the safe side") {
  for (const long double start : {3.0L, 0.75L}) {
    Dyadic exact = Dyadic::from(start);
    ShortFloat lower = ShortFloat::of(exact, false), upper = lower;
    for (int squaring = 0; squaring < 70; ++squaring) {
      lower = lower.times(lower, {false});
      upper = upper.times(upper, {true});
      arf_mul(exact.get(), exact.get(), exact.get(), 256, ARF_RND_NEAR);
      CHECK((lower.dyadic() <= exact && exact <= upper.dyadic()));
      CHECK((ShortFloat::of(exact, false).dyadic() <= exact && exact <= ShortFloat::of(exact, true).dyadic()));
    }
  }
  CHECK(ShortFloat().times(ShortFloat::infinity(), {true}).is_infinite());
}

}  // namespace
}  // namespace surely::proofs
