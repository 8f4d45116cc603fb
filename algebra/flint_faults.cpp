#include "algebra/flint_faults.hpp"

#include "algebra/univariate.hpp"
#include "support/errors.hpp"

// Reads the product's coefficients from their residues modulo 2^n + 1, of which the upper half stands for negative
// numbers. FLINT takes a residue whose top word is exactly 2^63 for a positive one. The definition is weak, so that a
// static FLINT still links, and it stands beside its self-test, so that whoever needs it links it.
extern "C" [[gnu::weak, gnu::visibility("default")]] void _fmpz_vec_set_fft(fmpz* coefficients, slong length,
                                                                            ulong* const* residues, slong words,
                                                                            slong is_signed) {
  surely::Integer modulus = 1;
  fmpz_setbit(modulus.get(), words * FLINT_BITS);

  for (slong i = 0; i < length; ++i) {
    fmpz* value = coefficients + i;
    fmpz_set_ui_array(value, residues[i], words + 1);
    if (is_signed && static_cast<slong>(fmpz_bits(value)) >= words * FLINT_BITS) fmpz_sub(value, value, modulus.get());
  }
}

namespace surely {
namespace {

// The middle coefficient of c s times -c s, with c = 2^318 - 1 and s = 1 + x + ... + x^7, fills its ten words.
bool multiplies_the_witness() {
  Integer c = 1;
  fmpz_mul_2exp(c.get(), c.get(), 318);
  IntegerPolynomial left, right, fast, plain;
  for (slong i = 0; i < 8; ++i) fmpz_poly_set_coeff_fmpz(left.get(), i, (c - 1).get());
  fmpz_poly_neg(right.get(), left.get());

  fmpz_poly_mul_SS(fast.get(), left.get(), right.get());
  fmpz_poly_mul_classical(plain.get(), left.get(), right.get());
  return fmpz_poly_equal(fast.get(), plain.get());
}

}  // namespace

void require_right_products(slong degree) {
  // Only a sum of 2^k terms can fill its words, and FLINT multiplies polynomials of up to four terms plainly.
  if (degree < 7) return;

  // Some callers turn a limit into a bare "undecided", so the cause is also told here, once.
  static const bool are_right = [] {
    if (multiplies_the_witness()) return true;
    std::fputs(
        "surely: warning: this FLINT multiplies some polynomials wrongly, and is linked so that surely cannot mend it. "
        "Use a shared FLINT built without -Bsymbolic.\n",
        stderr);
    return false;
  }();
  if (!are_right) throw LimitReached("the answer needs a routine that is faulty in this FLINT");
}

void confirm_library(bool passed) {
  if (!passed) throw LimitReached("FLINT gave a result that fails its check");
}

}  // namespace surely
