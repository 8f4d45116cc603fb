// The one place that includes GMP, MPFR, FLINT, Arb and Calcium. Their paths differ between FLINT 2 and 3,
// and Calcium 0.4 is not valid C++ until its uncast allocations are given a conversion.
#pragma once

// Arb's inline functions and our solver bound errors in hardware floating point, which "fast" mathematics would break.
// GCC tells of each part of it. Clang does not, but under the others it refuses the pragma.
#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__ || (defined(__GCC_IEC_559) && __GCC_IEC_559 == 0)
#error "surely proves nothing under -ffast-math, -Ofast or their parts: compile it without them"
#elif defined(__clang__)
#pragma float_control(except, on, \
                      push)  // surely proves nothing under the parts of -ffast-math: compile it without them
#pragma float_control(pop)
#endif

// clang-format off
#include <cstdio>
#include <gmp.h>
#include <mpfr.h>
#include <flint/flint.h>
#include <flint/ulong_extras.h>
#include <flint/fmpz.h>
#include <flint/fmpq.h>
#include <flint/fmpz_vec.h>
#include <flint/fmpz_poly.h>
#include <flint/fmpz_poly_factor.h>
#include <flint/fmpq_poly.h>
#include <flint/fmpz_mat.h>
#include <flint/fmpq_mat.h>
#include <flint/fmpz_lll.h>
#include <flint/fmpz_mpoly.h>
#include <flint/fmpq_mpoly.h>
#include <flint/fmpz_mpoly_factor.h>
#include <flint/fmpq_mpoly_factor.h>

#if __FLINT_RELEASE >= 30000
#include <flint/arb.h>
#include <flint/arb_poly.h>
#include <flint/arb_fmpz_poly.h>
#include <flint/acb.h>
#include <flint/qqbar.h>
#include <flint/fmpz_mpoly_q.h>
#else
#include <arb.h>
#include <arb_poly.h>
#include <arb_fmpz_poly.h>
#include <acb.h>

namespace surely {
struct UntypedMemory {
  void* address;
  template <class T> operator T*() const { return static_cast<T*>(address); }
};
}  // namespace surely
#define flint_malloc(size) (surely::UntypedMemory{flint_malloc(size)})
#define flint_realloc(address, size) (surely::UntypedMemory{flint_realloc(address, size)})
#include <calcium/qqbar.h>
#include <calcium/fmpz_mpoly_q.h>
#undef flint_malloc
#undef flint_realloc
#endif
// clang-format on
