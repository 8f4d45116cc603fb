// The library routines that the checker trusts, against GMP's integers and the schoolbook. The operands are those that
// random ones never are: all ones, powers of two, mixed signs, the edges of a word.
#include <doctest/doctest.h>
#include <gmpxx.h>

#include <cfenv>

#include "algebra/number_field.hpp"
#include "algebra/polynomial.hpp"

// Thousands of checks count as one, and the first that fails names itself.
#define AGREE(...) ((__VA_ARGS__) ? void() : throw std::runtime_error("fails: " #__VA_ARGS__))

namespace surely::extreme_operands {
namespace {

using Z = mpz_class;
using Q = mpq_class;
using Coefficients = std::vector<Q>;

Z two_to(ulong bits) { return Z(1) << bits; }
Q scaled(const Q& a, slong bits) { return bits >= 0 ? Q(a << bits) : Q(a >> -bits); }
Q power(const Q& a, int exponent) { return exponent == 0 ? Q(1) : Q(a * power(a, exponent - 1)); }

Z floor_of(const Z& top, const Z& bottom) {
  Z result;
  mpz_fdiv_q(result.get_mpz_t(), top.get_mpz_t(), bottom.get_mpz_t());
  return result;
}

// FLINT compares forms, so == also finds a small result that was left in the large form.
Integer integer(const Z& value) {
  Integer result;
  fmpz_set_mpz(result.get(), value.get_mpz_t());
  return result;
}

Rational rational(const Q& value) {
  Rational result;
  fmpz_set_mpz(fmpq_numref(result.get()), value.get_num_mpz_t());
  fmpz_set_mpz(fmpq_denref(result.get()), value.get_den_mpz_t());
  return result;
}

Dyadic dyadic(const Q& value) {
  Dyadic result;
  arf_set_mpz(result.get(), value.get_num_mpz_t());
  arf_mul_2exp_si(result.get(), result.get(), 1 - static_cast<slong>(mpz_sizeinbase(value.get_den_mpz_t(), 2)));
  return result;
}

Q fraction(const Dyadic& value) { return Q(value.rational().value().str()); }

// Calls a routine whose first argument is its result, which starts as `result`.
template <class Result, class Routine, class... Operands>
Result after(Result result, Routine routine, Operands... operands) {
  routine(result.get(), operands...);
  return result;
}

std::vector<Z> integers(const std::vector<ulong>& sizes) {
  std::vector<Z> result;
  for (const ulong bits : sizes) {
    const Z top = two_to(bits);
    for (const Z& value : {top, Z(top - 1), Z(top + 1), Z(top - two_to(bits / 2))})
      result.insert(result.end(), {value, -value});
  }
  return result;
}

const std::vector<ulong> word_edges{0, 1, 31, 32, 61, 62, 63, 64, 65, 70, 124, 127, 128, 192, 318};

std::vector<Q> dyadics() {
  std::vector<Q> result;
  for (slong i = 0; const Z& value : integers({1, 53, 63, 64, 65, 128, 192, 318})) {
    result.push_back(scaled(value, std::array{0, -64, -1, -318, 63}[i++ % 5]));
  }
  return result;
}

// To that many leading bits, towards minus infinity.
Q rounded_down(const Q& value, slong bits) {
  if (value == 0) return 0;
  slong shift = bits - static_cast<slong>(mpz_sizeinbase(value.get_num_mpz_t(), 2)) +
                static_cast<slong>(mpz_sizeinbase(value.get_den_mpz_t(), 2));
  if (abs(scaled(value, shift)) >= two_to(bits)) --shift;
  const Q large = scaled(value, shift);
  return scaled(floor_of(large.get_num(), large.get_den()), -shift);
}

bool holds(const Ball& ball, const Q& value) {
  return fraction(ball.lower()) <= value && value <= fraction(ball.upper());
}

bool holds_tightly(const Ball& ball, const Q& value) {
  return holds(ball, value) &&
         fraction(ball.upper()) - fraction(ball.lower()) <= scaled(abs(value), 8 - ball.precision());
}

Coefficients naive_product(const Coefficients& a, const Coefficients& b) {
  Coefficients result(a.size() + b.size());
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < b.size(); ++j) result[i + j] += a[i] * b[j];
  }
  return result;
}

Coefficients naive_remainder(Coefficients a, const Coefficients& b) {
  for (; a.size() >= b.size(); a.pop_back()) {
    const Q factor = a.back() / b.back();
    for (std::size_t i = 0; i < b.size(); ++i) a[a.size() - b.size() + i] -= factor * b[i];
  }
  return a;
}

Q naive_value(const Coefficients& a, const Q& point) {
  Q sum;
  for (auto c = a.rbegin(); c != a.rend(); ++c) sum = sum * point + *c;
  return sum;
}

RationalPolynomial dense(const Coefficients& a) {
  std::vector<Rational> coefficients;
  for (const Q& c : a) coefficients.push_back(rational(c));
  return RationalPolynomial(coefficients);
}

Polynomial sparse(const Coefficients& a) { return {dense(a), 0}; }

// Equal sizes, with signs that are all plus, all minus, in halves, or in turn. Where the last is one less, no content
// can be taken out.
std::vector<Coefficients> polynomials(std::size_t length, const Z& size) {
  std::vector<Coefficients> result(5);
  for (std::size_t i = 0; i < length; ++i) {
    const Z c = size - (i + 1 == length && size > 1);
    result[0].emplace_back(c);
    result[1].emplace_back(-c);
    result[2].emplace_back(2 * i < length ? c : Z(-c));
    result[3].emplace_back(i % 2 ? size : Z(-size));
    result[4].emplace_back(Q(size) / two_to(64));
  }
  return result;
}

void for_each_pair(const std::vector<std::size_t>& lengths, const std::vector<ulong>& sizes,
                   const std::function<void(const Coefficients&, const Coefficients&)>& check) {
  for (const std::size_t length : lengths) {
    for (const ulong bits : sizes) {
      INFO("length ", length, ", bits ", bits);
      for (const Z& size : {Z(two_to(bits) - 1), two_to(bits)}) {
        const std::vector<Coefficients> all = polynomials(length, size);
        for (const auto& [i, j] : {std::pair(0, 1), {0, 0}, {2, 2}, {3, 3}, {3, 4}, {1, 4}})
          CHECK_NOTHROW(check(all[i], all[j]));
      }
    }
  }
}

TEST_CASE("extreme operands: two integers") {
  const auto check = [](const Z& a, const Z& b) {
    const Integer left = integer(a), right = integer(b);
    const auto result = [&](auto routine) { return after(left, routine, left.get(), right.get()); };
    AGREE(result(fmpz_add) == integer(a + b));
    AGREE(result(fmpz_sub) == integer(a - b));
    AGREE(result(fmpz_mul) == integer(a * b));
    AGREE(result(fmpz_addmul) == integer(a + a * b));
    AGREE(result(fmpz_gcd) == integer(gcd(a, b)));
    AGREE(result(fmpz_lcm) == integer(lcm(a, b)));
    AGREE((left <=> right) == (cmp(a, b) <=> 0) && (left == right) == (a == b));
    if (b == 0) return;
    AGREE(result(fmpz_fdiv_q) == integer(floor_of(a, b)));
    AGREE(result(fmpz_fdiv_r) == integer(a - b * floor_of(a, b)));
    AGREE(result(fmpz_mod) == integer(a - abs(b) * floor_of(a, abs(b))));
    AGREE(after(left, fmpz_divexact, integer(a * b).get(), right.get()) == left);
    AGREE((fmpz_divisible(left.get(), right.get()) != 0) == (a % b == 0));
    if (b.fits_slong_p()) AGREE((fmpz_divisible_si(left.get(), b.get_si()) != 0) == (a % b == 0));
    if (!b.fits_ulong_p()) return;
    const ulong word = b.get_ui();
    AGREE(after(left, fmpz_add_ui, left.get(), word) == integer(a + b));
    AGREE(after(left, fmpz_sub_ui, left.get(), word) == integer(a - b));
    AGREE(after(left, fmpz_mul_ui, left.get(), word) == integer(a * b));
    AGREE(after(left, fmpz_divexact_ui, integer(a * b).get(), word) == left);
    AGREE(fmpz_fdiv_ui(left.get(), word) == a - b * floor_of(a, b));
    for (const Z& rest : {Z(0), Z(-1), Z(-a * b), two_to(62)})
      AGREE(after(integer(a * b + rest), fmpz_submul_ui, left.get(), word) == integer(rest));
  };
  const std::vector<Z> all = integers(word_edges);
  for (const Z& a : all) {
    for (const Z& b : all) {
      INFO(a.get_str(16), ", ", b.get_str(16));
      CHECK_NOTHROW(check(a, b));
    }
  }
}

TEST_CASE("extreme operands: one integer") {
  const auto check = [](const Z& a) {
    const Integer value = integer(a);
    AGREE(value.str() == a.get_str() && Rational::parse(a.get_str()) == rational(a));
    AGREE(after(value, fmpz_set_str, a.get_str(16).c_str(), 16) == value);
    AGREE(after(value, fmpz_neg, value.get()) == integer(-a) && value.sign() == sgn(a));
    AGREE(abs(a) < two_to(value.bits()) && 2 * abs(a) >= two_to(value.bits()) - 1);
    AGREE(value.small() == (a.fits_slong_p() ? std::optional(a.get_si()) : std::nullopt));
    if (a.fits_ulong_p()) AGREE(fmpz_get_ui(value.get()) == a);
    for (const ulong bits : word_edges) {
      AGREE(after(value, fmpz_mul_2exp, value.get(), bits) == integer(a * two_to(bits)));
      AGREE(after(value, fmpz_fdiv_q_2exp, value.get(), bits) == integer(floor_of(a, two_to(bits))));
      AGREE(fmpz_tstbit(value.get(), bits) == (floor_of(a, two_to(bits)) % 2 != 0));
    }
    for (const int k : {1, 2, 3, 7}) {
      AGREE(after(value, fmpz_pow_ui, value.get(), k) == integer(Z(power(a, k))));
      if (a <= 0) continue;
      AGREE(after(value, fmpz_root, integer(Z(power(a, k))).get(), k) == value);
      AGREE(after(value, fmpz_root, integer(Z(power(a, k)) - 1).get(), k) == integer(a - 1));
    }
  };
  for (const Z& a : integers(word_edges)) {
    INFO(a.get_str(16));
    CHECK_NOTHROW(check(a));
  }
}

// FLINT 3 multiplies long integers by a Fourier transform in doubles, and the solver changes the rounding mode.
TEST_CASE("extreme operands: long products, against shifts and sums") {
  for (const int mode : {FE_UPWARD, FE_TONEAREST}) {
    std::fesetround(mode);
    for (const ulong m : {64 * 16, 64 * 100 - 1, 64 * 1024, 64 * 4096 + 1, 64 * 40'000}) {
      for (const ulong n : {m, m / 2 + 1}) {
        INFO(m, " and ", n, " bits, rounding mode ", mode);
        const Integer a = integer(two_to(m) - 1), b = integer(1 - two_to(n));
        const Z product = two_to(m) + two_to(n) - two_to(m + n) - 1;
        CHECK(after(a, fmpz_mul, a.get(), b.get()) == integer(product));
        CHECK(after(a, fmpz_mul, a.get(), a.get()) == integer(two_to(2 * m) - two_to(m + 1) + 1));
        Dyadic real;
        arf_mul(real.get(), dyadic(two_to(m) - 1).get(), dyadic(1 - two_to(n)).get(), ARF_PREC_EXACT, ARF_RND_DOWN);
        CHECK(real == dyadic(product));
      }
    }
  }
}

TEST_CASE("extreme operands: fractions") {
  const auto check = [](const Q& a, const Q& b) {
    const Rational left = rational(a), right = rational(b);
    AGREE(left + right == rational(a + b) && left - right == rational(a - b) && left * right == rational(a * b));
    AGREE(b == 0 || left / right == rational(a / b));
    AGREE(after(left, fmpq_submul, left.get(), right.get()) == rational(a - a * b));
    AGREE((left <=> right) == (cmp(a, b) <=> 0));
    AGREE(after(left, fmpq_gcd, left.get(), right.get()) ==
          rational(Q(gcd(a.get_num(), b.get_num())) / lcm(a.get_den(), b.get_den())));
  };
  std::vector<Q> all;
  for (const Z& top : integers({1, 62, 63, 64, 128})) {
    for (const Z& bottom : {Z(1), Z(two_to(62) - 1), Z(-two_to(62)), Z(two_to(64) - 1), Z(two_to(128) - 1)}) {
      const Q& a = all.emplace_back(Q(top) / bottom);
      CHECK(Rational(integer(top), integer(bottom)) == rational(a));
      CHECK(rational(a).floor() == integer(floor_of(top, bottom)));
      CHECK(rational(a).pow(3) == rational(power(a, 3)));
      CHECK((a == 0 || rational(a).pow(-3) == rational(1 / power(a, 3))));
    }
  }
  for (const Q& a : all) {
    INFO(a.get_str(16));
    CHECK_NOTHROW(for (const Q& b : all) check(a, b));
  }
}

TEST_CASE("extreme operands: directed rounding") {
  const auto check = [](const Q& a, const Q& b, slong bits, arf_rnd_t mode) {
    const auto rounded = [&](const Q& q) {
      return mode == ARF_RND_FLOOR ? rounded_down(q, bits) : Q(-rounded_down(-q, bits));
    };
    const Dyadic left = dyadic(a), right = dyadic(b);
    Dyadic product;
    arf_mul(product.get(), left.get(), right.get(), bits, mode);
    AGREE(product == dyadic(rounded(a * b)));
    AGREE(after(left, arf_add, left.get(), right.get(), bits, mode) == dyadic(rounded(a + b)));
    AGREE(after(left, arf_sub, left.get(), right.get(), bits, mode) == dyadic(rounded(a - b)));
    AGREE((left <=> right) == (cmp(a, b) <=> 0) && (left <=> rational(b)) == (cmp(a, b) <=> 0));
    AGREE(after(Integer(), arf_get_fmpz, left.get(), ARF_RND_FLOOR) == integer(floor_of(a.get_num(), a.get_den())));
    if (b == 0) return;
    AGREE(after(left, arf_div, left.get(), right.get(), bits, mode) == dyadic(rounded(a / b)));
    AGREE(after(left, arf_set_fmpq, rational(a / b).get(), bits, mode) == dyadic(rounded(a / b)));
  };
  const std::vector<Q> all = dyadics();
  for (const Q& a : all) {
    CHECK(dyadic(a).rational() == rational(a));
    for (slong i = 0; const Q& b : all) {
      const slong bits = std::array{53, 64, 65, 128, 192}[i++ % 5];
      INFO(a.get_str(16), ", ", b.get_str(16), " to ", bits, " bits");
      CHECK_NOTHROW(check(a, b, bits, ARF_RND_FLOOR), check(a, b, bits, ARF_RND_CEIL));
    }
  }
}

TEST_CASE("extreme operands: balls") {
  const auto check = [](const Q& a, const Q& b, slong bits) {
    const Ball left(rational(a), bits), right(rational(b), bits);
    AGREE(holds_tightly(left, a) && left.sign() == sgn(a));
    AGREE(holds(left + right, a + b) && holds(left - right, a - b) && holds_tightly(left * right, a * b));
    AGREE(b == 0 || holds_tightly(left / right, a / b));
    AGREE(holds(after(left, arb_addmul, left.get(), right.get(), bits), a + a * b));
    AGREE(holds_tightly(after(left, arb_pow_ui, left.get(), 7, bits), power(a, 7)));
    AGREE(holds_tightly(after(left, arb_pow_fmpz, left.get(), Integer(5).get(), bits), power(a, 5)));
    AGREE(holds(after(left, arb_set_round, left.get(), 31), a));
    AGREE(!arb_le(left.get(), right.get()) || a <= b);

    // A wide ball holds the results at both of its ends.
    const Ball wide(dyadic(std::min(a, b)), dyadic(std::max(a, b)), bits);
    for (const Q& end : {a, b}) AGREE(holds(wide, end) && holds(wide * wide, end * a) && holds(wide - right, end - b));
  };
  const std::vector<Q> all = dyadics();
  for (const Q& a : all) {
    for (slong i = 0; const Q& b : all) {
      const slong bits = std::array{53, 64, 65, 128, 192}[i++ % 5];
      INFO(a.get_str(16), ", ", b.get_str(16), " to ", bits, " bits");
      CHECK_NOTHROW(check(a, b, bits));
    }
  }
  for (const Z& a : integers(word_edges)) {
    const std::string text = a.get_str() + "e-19";
    CHECK(holds_tightly(after(Ball(0, 64), arb_set_str, text.c_str(), 64), a / power(10, 19)));
  }
}

TEST_CASE("extreme operands: the exponential, against its series") {
  for (const Q& large : dyadics()) {
    if (large == 0) continue;
    for (const slong bits : {64, 128, 600}) {
      // Below 4, the terms from the 200th on sum to less than 2^-800.
      const slong excess = mpz_sizeinbase(large.get_num_mpz_t(), 2) - mpz_sizeinbase(large.get_den_mpz_t(), 2);
      const Q a = scaled(large, 1 - excess - (bits == 128 ? 64 : 0));
      Z sum, term = two_to(1000);
      for (int k = 1; k <= 200; ++k) sum += term, term = term * a.get_num() / (a.get_den() * k);
      INFO(a.get_str(16), " to ", bits, " bits");
      CHECK(holds_tightly(Ball(rational(a), bits).exp(), scaled(sum, -1000)));
    }
  }
}

TEST_CASE("extreme operands: products of polynomials, ours and FLINT's as it is mended") {
  for_each_pair({1, 2, 4, 7, 8, 9, 16, 32}, {1, 30, 61, 62, 64, 126, 317, 318, 349, 350, 382, 1022},
                [](const Coefficients& a, const Coefficients& b) {
                  const RationalPolynomial left = dense(a), right = dense(b), product = dense(naive_product(a, b));
                  AGREE(left * right == product);
                  AGREE(Polynomial(left, 0) * Polynomial(right, 0) == Polynomial(product, 0));
                  AGREE(after(left, fmpq_poly_mul, left.get(), a == b ? left.get() : right.get()) == product);
                  if (a == b) AGREE(Polynomial(left, 0).pow(2) == Polynomial(product, 0));
                });
}

TEST_CASE("a dense product in two variables is the sum of the products of its terms") {
  const Polynomial x = Polynomial::variable(0), y = Polynomial::variable(1);
  const Rational ones = Rational(2).pow(191) - 1;
  const Polynomial a = (x * ones - y + 1).pow(11), b = (x + y * ones - 3).pow(12) * y;
  Polynomial sum;
  for (const Polynomial::Term& term : b.terms())
    sum += a * (x.pow(term.powers.at(0)) * y.pow(term.powers.at(1)) * term.coefficient);
  CHECK(a * b == sum);
}

TEST_CASE("extreme operands: sums, values, remainders, powers and compositions of polynomials") {
  for_each_pair({1, 2, 8, 17}, {1, 62, 64, 318}, [](const Coefficients& a, const Coefficients& b) {
    const RationalPolynomial left = dense(a), right = dense(b);
    Coefficients sum, derivative;
    for (std::size_t i = 0; i < a.size(); ++i) sum.push_back(a[i] + b[i]);
    for (std::size_t i = 1; i < a.size(); ++i) derivative.push_back(a[i] * i);
    AGREE(left + right == dense(sum) && dense(sum) - right == left && left.derivative() == dense(derivative));
    AGREE(sparse(a) + sparse(b) == sparse(sum) && sparse(sum) - sparse(b) == sparse(a));
    AGREE(left * rational(b[0]) == dense(naive_product(a, {b[0]})));

    const Q value = naive_value(a, b[0]);
    AGREE(left(rational(b[0])) == rational(value) && holds(left(Ball(rational(b[0]), 64)), value));
    AGREE(sparse(a).substitute(0, rational(b[0])) == rational(value));

    const Coefficients square = naive_product(a, a), cube = naive_product(square, a);
    AGREE(sparse(a).pow(3) == sparse(cube) && sparse(cube).divided_by(sparse(a)) == sparse(square));
    AGREE(dense(square) % right == dense(naive_remainder(square, b)));
    AGREE(dense({0, 0, b[0], 0})(left) == dense(naive_product(square, {b[0]})));
    AGREE(left(dense({b[0], b.back()}))(rational(a[0])) == rational(naive_value(a, b[0] + b.back() * a[0])));
  });
}

TEST_CASE("extreme operands: resultants, discriminants, gcds and factors") {
  const Polynomial unknown = Polynomial::variable(1);
  for_each_pair({8, 32}, {62, 317, 318}, [&](const Coefficients& a, const Coefficients& b) {
    const Polynomial left = sparse(a), right = sparse(b), product = sparse(naive_product(a, b));
    AGREE(resultant(unknown + left, right * unknown + 1, 1) == 1 - product);
    AGREE((left * unknown * unknown + unknown + right).discriminant(1) == 1 - 4 * product);
    AGREE(gcd(product * (unknown + 1), left * unknown) == left.primitive());
    AGREE(gcd(dense(naive_product(a, b)), dense(naive_product(a, {-3, 1}))) == dense(a) * rational(1 / a.back()));
    if (a.size() > 8) return;

    Polynomial multiplied = 1;
    for (const auto& [base, multiplicity] : ((unknown + left) * product).factors())
      multiplied *= base.pow(multiplicity);
    AGREE(multiplied == ((unknown + left) * product).primitive());
  });
}

// By Eisenstein's criterion at 2, each is irreducible: its first coefficient is twice an odd one, and its last is odd.
TEST_CASE("extreme operands: number fields") {
  for (const std::size_t degree : {2, 7, 8}) {
    for (const ulong bits : {62, 64, 317}) {
      INFO("degree ", degree, ", bits ", bits);
      const Z size = two_to(bits) - 1;
      Coefficients modulus(degree, Q(-2 * size)), mirror;
      modulus.emplace_back(2 * size + 1);
      for (const Q& c : modulus) mirror.push_back(mirror.size() % 2 ? Q(-c) : c);
      const auto factors = dense(naive_product(modulus, mirror)).factors();
      CHECK((factors.size() == 2 && std::ranges::count(factors, dense(modulus)) == 1));

      // By Descartes' rule there is one positive root. A negative one exists, and is alone, if the degree is even.
      const std::vector<RealAlgebraic> roots = RealAlgebraic::roots(dense(modulus));
      REQUIRE(roots.size() == 2 - degree % 2);
      CHECK((roots.back().sign() == 1 && roots.back().minimal_polynomial() == dense(modulus)));
      const Ball root = roots.back().ball(1000);
      CHECK((naive_value(modulus, fraction(root.lower())) < 0 && naive_value(modulus, fraction(root.upper())) > 0));

      const Field field = field_of(roots.back());
      for (const Coefficients& a : polynomials(degree, size)) {
        const FieldElement element(field, dense(a));
        CHECK((element * element).polynomial() == dense(naive_remainder(naive_product(a, a), modulus)));
        Coefficients inverse;
        for (const Rational& c : element.inverse().coefficients()) inverse.emplace_back(c.str());
        CHECK(dense(naive_remainder(naive_product(a, inverse), modulus)) == dense({1}));
      }
      const Coefficients a = polynomials(degree, size)[2];
      const RationalPolynomial minimal = FieldElement(field, dense(a)).algebraic().minimal_polynomial();
      CHECK((minimal(dense(a)) % dense(modulus)).is_zero());
    }
  }
}

}  // namespace
}  // namespace surely::extreme_operands

#undef AGREE
