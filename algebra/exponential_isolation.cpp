// Root isolation by subdivision. On each piece a Taylor form proves that some derivative, the k-th, has no zero.
// Then the signs of the first k derivatives at the two ends bound the number of roots between them, counted with
// multiplicity and exact up to an even number (Budan and Fourier). That also copes with multiple roots at the ends.
#include <algorithm>
#include <limits>
#include <map>

#include "algebra/exponential_bounds.hpp"
#include "algebra/exponential_factors.hpp"
#include "algebra/exponential_roots.hpp"
#include "support/errors.hpp"
#include "support/idioms.hpp"

namespace surely {
namespace {

using namespace exponential_bounds;

constexpr slong stall_exponent = -30;        // narrower pieces suggest a multiple root
constexpr slong unfactored_exponent = -400;  // where a function that is too large to factor is given up
constexpr slong no_exponent = std::numeric_limits<slong>::min();
constexpr std::size_t max_pieces = 1'000'000;

struct Piece {
  Rational lower, upper;
  Precision precision;
  slong order, depth;
};

class Isolator {
 public:
  explicit Isolator(const ExpPolynomial& function)
      : function_(std::make_shared<ExpPolynomial>(function)), is_sparse_(is_sparse(function)) {}

  // Nothing if a piece narrower than 2^narrowest stays unsettled.
  std::optional<std::vector<IsolatedRoot>> run(const Rational& from, const Rational& to, slong narrowest) {
    examine_point(from);
    std::vector<Piece> pieces;
    if (from < to) {
      examine_point(to);
      pieces.push_back({from, to, 128, function_->degree() + 12, 0});
    }

    for (std::size_t count = 0; !pieces.empty(); ++count) {
      if (count == max_pieces) throw LimitReached("root isolation needs more than a million intervals");
      Piece piece = take_last(pieces);
      if (settle(piece)) continue;
      if (binary_exponent(piece.upper - piece.lower) < narrowest) return {};
      const Rational point = split_point(piece);
      examine_point(point);
      pieces.push_back({point, piece.upper, piece.precision, piece.order, piece.depth + 1});
      pieces.push_back({piece.lower, point, piece.precision, piece.order, piece.depth + 1});
    }
    std::ranges::sort(roots_, {}, [](const IsolatedRoot& found) { return found.root.lower() + found.root.upper(); });
    return std::move(roots_);
  }

 private:
  // Now and then the cut is at the simplest fraction of nearly the whole piece, so rational roots are hit in the end.
  static Rational split_point(const Piece& piece) {
    const auto& [lower, upper, precision, order, depth] = piece;
    if (lower.sign() * upper.sign() < 0) return 0;
    const slong near = std::max<slong>(0, binary_exponent(std::min(lower.abs(), upper.abs())));
    const slong far = binary_exponent(std::max(lower.abs(), upper.abs()));
    if (far > near + 5) return Rational(2).pow((near + far) / 2) * (lower + upper).sign();
    const Rational margin = (upper - lower) / Rational(2).pow(depth % 4 == 3 ? depth : 2);
    return simplest_between(lower + margin, upper - margin);
  }

  Expansion expand(const Rational& centre, Precision precision) {
    return {memoised(modes_, precision, [&] { return modes_of(*function_, precision); }), centre, precision};
  }

  void examine_point(const Rational& point) {
    if (function_->ball(Ball(point, 128)).sign().value_or(0) != 0) return;
    int multiplicity = 0;
    for (ExpPolynomial f = *function_; f.at(point).is_zero(); f = f.derivative()) ++multiplicity;
    if (multiplicity > 0) roots_.push_back({point, multiplicity});
  }

  // The signs of derivatives 0 to `last` of function(x) * e^(-rate * x), just to one side of a point.
  std::vector<int> signs_beside(const Rational& point, int side, const Rational& rate, slong last, Precision bits) {
    const BallPolynomial coefficients = expand(point, bits).coefficients(rate, last + 1);
    std::vector<int> signs;
    std::optional<ExpPolynomial> derivative;
    for (slong k = 0, order = 0; k <= last; ++k) {
      auto sign = coefficient_of(coefficients, k, bits).sign();
      if (!sign) {
        if (!derivative) derivative = *function_ * ExpPolynomial::term(1, 0, 0, -rate);
        for (; order < k; ++order) derivative = derivative->derivative();
        sign = derivative->sign_at(point);
      }
      signs.push_back(*sign);
    }

    ensure(signs.back() != 0, "the last derivative has no zero on the piece");
    for (slong k = last; k-- > 0;) {
      if (signs[k] == 0) signs[k] = side * signs[k + 1];
    }
    return signs;
  }

  static int changes(const std::vector<int>& signs) {
    int count = 0;
    for (std::size_t k = 1; k < signs.size(); ++k) count += signs[k] != signs[k - 1];
    return count;
  }

  // Whether the open piece has no root, or one that is now recorded. Raises its precision and order by need.
  bool settle(Piece& piece) {
    if (const auto settled = is_sparse_ ? settle_by_terms(piece) : std::nullopt) return *settled;
    const Rational centre = (piece.lower + piece.upper) / 2;
    const Rational radius = piece.upper - centre;
    const Rational spread = function_->parts().back().rate - function_->parts().front().rate;
    while (piece.precision < binary_exponent(spread * (centre.abs() + radius)) + 64) piece.precision *= 2;
    for (;; piece.precision = doubled(piece.precision)) {
      const Expansion expansion = expand(centre, piece.precision);
      const Rational rate = expansion.dominant_rate();
      const TaylorForm form(expansion.coefficients(rate, piece.order), expansion.remainder(rate, piece.order, radius),
                            piece.order, radius);
      const auto steady = form.steady_derivative();
      if (steady && (*steady == 0 || count_roots(piece, rate, *steady))) return true;
      if (!form.is_small(form.error, 24)) continue;
      if (!form.is_small(form.most.back(), 8) && spread * radius <= 2) piece.order += piece.order / 2;
      return false;
    }
  }

  bool count_roots(const Piece& piece, const Rational& rate, slong steady) {
    const std::vector<int> left = signs_beside(piece.lower, 1, rate, steady, piece.precision);
    const int most = changes(left) - changes(signs_beside(piece.upper, -1, rate, steady, piece.precision));
    if (most == 1) record_root(piece, left[0]);
    return most <= 1;
  }

  // A Taylor form of high degree is dear, and most pieces of a sparse function need none. Nothing if this one does.
  std::optional<bool> settle_by_terms(const Piece& piece) {
    if (has_dominant_term(*function_, piece.lower, piece.upper)) return true;
    if (has_dominant_term(function_->derivative(), piece.lower, piece.upper)) {
      const int sign_below = function_->sign_at(piece.lower);
      if (sign_below * function_->sign_at(piece.upper) < 0) record_root(piece, sign_below);
      return true;
    }
    return piece.depth < 2 * binary_exponent(function_->degree()) ? std::optional(false) : std::nullopt;
  }

  void record_root(const Piece& piece, int sign_below) {
    ExpRoot root(function_, {piece.lower, piece.upper, sign_below, 2, piece.precision});
    root.refine(24);
    const Rational simplest = simplest_between(root.lower(), root.upper());
    const bool is_root = root.lower() < simplest && simplest < root.upper() && function_->at(simplest).is_zero();
    roots_.push_back({is_root ? ExpRoot(simplest) : root, 1});
  }

  std::shared_ptr<const ExpPolynomial> function_;
  bool is_sparse_;
  std::map<Precision, std::vector<Mode>> modes_;
  std::vector<IsolatedRoot> roots_;
};

using End = std::optional<Rational>;

std::optional<std::vector<IsolatedRoot>> search(const ExpPolynomial& f, const End& from, const End& to,
                                                slong narrowest) {
  ensure(!f.is_zero(), "a function whose roots are sought is not zero");
  const Rational lower = from ? *from : -root_bound(f.composed(-1, 0));
  const Rational upper = to ? *to : root_bound(f);
  if (upper < lower) return std::vector<IsolatedRoot>{};
  return Isolator(f).run(lower, upper, narrowest);
}

std::vector<IsolatedRoot> merged_roots(const std::vector<ExpFactor>& factors, const End& from, const End& to) {
  std::vector<IsolatedRoot> roots;
  for (const auto& [base, power] : factors) {
    const auto own = search(base, from, to, no_exponent);
    for (const auto& [root, multiplicity] : *own) {
      auto place = std::ranges::lower_bound(roots, root, std::less<>(), &IsolatedRoot::root);
      if (place == roots.end() || place->root != root) place = roots.insert(place, {root, 0});
      place->multiplicity += multiplicity * power;
    }
  }
  return roots;
}

}  // namespace

std::vector<IsolatedRoot> isolate_roots(const ExpPolynomial& function, const End& from, const End& to) {
  if (auto roots = search(function, from, to, stall_exponent)) return std::move(*roots);
  if (const auto factors = squarefree_factors(function)) return merged_roots(*factors, from, to);
  if (auto roots = search(function, from, to, unfactored_exponent)) return std::move(*roots);
  throw LimitReached("a root looks multiple, and the rates have too fine a common measure to factor the function");
}

std::vector<IsolatedRoot> isolate_roots_of_factors(const ExpPolynomial& function, const End& from, const End& to) {
  ensure(!function.is_zero(), "a function whose roots are sought is not zero");
  const auto factors = irreducible_factors(function);
  return factors ? merged_roots(*factors, from, to) : isolate_roots(function, from, to);
}

}  // namespace surely
