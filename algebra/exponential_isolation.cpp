// Root isolation by subdivision. On each piece a Taylor form proves that some derivative, the k-th, has no zero.
// Then the signs of the first k derivatives at the two ends bound the number of roots between them, counted with
// multiplicity and exact up to an even number (Budan and Fourier). That also copes with multiple roots at the ends.
#include <algorithm>
#include <map>

#include "algebra/exponential_factors.hpp"
#include "algebra/exponential_roots.hpp"
#include "support/errors.hpp"

namespace surely {
namespace {

constexpr slong stall_exponent = -30;  // narrower pieces suggest a multiple root
constexpr slong max_bound_exponent = slong{1} << 14;
constexpr std::size_t max_pieces = 1'000'000;
constexpr Precision rough = 30;

// The function as a sum of polynomial(x) * e^(rate * x), with ball coefficients.
struct Mode {
  Rational rate;
  BallPolynomial polynomial;
};

std::vector<Mode> modes_of(const ExpPolynomial& function, Precision precision) {
  std::vector<Mode> modes;
  BallPolynomial scaled;
  for (const auto& [rate, offset, polynomial] : function.parts()) {
    if (modes.empty() || modes.back().rate != rate) modes.push_back({rate, {}});
    arb_poly_set_fmpq_poly(scaled.get(), polynomial.get(), precision);
    arb_poly_scalar_mul(scaled.get(), scaled.get(), Ball(offset, precision).exp().get(), precision);
    arb_poly_add(modes.back().polynomial.get(), modes.back().polynomial.get(), scaled.get(), precision);
  }
  return modes;
}

Ball absolute(Ball value) {
  arb_abs(value.get(), value.get());
  return value;
}

Magnitude magnitude_of(const Ball& value) {
  Magnitude result;
  arb_get_mag(result.get(), value.get());
  return result;
}

// A point from which on the fastest-growing term outweighs all others together.
Rational root_bound(const ExpPolynomial& function) {
  for (Precision precision = 128;; precision = doubled(precision)) {
    const std::vector<Mode> modes = modes_of(function, precision);
    const slong degree = arb_poly_degree(modes.back().polynomial.get());
    const Ball leading = absolute(coefficient_of(modes.back().polynomial, degree, precision));
    if (arb_rel_accuracy_bits(leading.get()) < 8) continue;
    for (slong exponent = 1; exponent <= max_bound_exponent; exponent += 1 + exponent / 4) {
      const Rational bound = Rational(2).pow(exponent);
      const Ball x(bound, precision);
      Ball sum(0, precision);
      bool falling = true;
      for (const auto& [rate, polynomial] : modes) {
        const Rational lag = modes.back().rate - rate;
        const slong top = lag.is_zero() ? degree - 1 : arb_poly_degree(polynomial.get());
        falling = falling && lag * bound >= top - degree;
        Ball size(0, precision);
        for (slong k = top; k >= 0; --k) size = size * x + absolute(coefficient_of(polynomial, k, precision));
        sum += size * Ball(-lag * bound, precision + exponent).exp();
      }
      if (falling && (leading * Ball(bound.pow(degree), precision) - sum).sign() == 1) return bound;
    }
    throw LimitReached("roots may lie beyond 2^16384; give an interval");
  }
}

// The Taylor coefficients of function(x) * e^(-rate * x) at a point. Taking the rate of the largest mode leaves
// a near-polynomial wherever that mode dominates, so pieces far out can be long.
class Expansion {
 public:
  Expansion(std::vector<Mode> modes, const Rational& centre, Precision precision)
      : modes_(std::move(modes)), centre_(centre), precision_(precision) {
    const Ball x(centre, precision);
    for (Mode& mode : modes_) arb_poly_taylor_shift(mode.polynomial.get(), mode.polynomial.get(), x.get(), precision);
  }

  Rational dominant_rate() const {
    const auto size = [&](const Mode& mode) {
      return (absolute(coefficient_of(mode.polynomial, 0, rough)) * growth(mode.rate)).upper();
    };
    return std::ranges::max_element(modes_, {}, size)->rate;
  }

  BallPolynomial coefficients(const Rational& rate, slong count) const {
    BallPolynomial sum;
    BallPolynomial series;
    for (const Mode& mode : modes_) {
      series = exponential_series(growth(mode.rate - rate), Ball(mode.rate - rate, precision_), count);
      arb_poly_mullow_classical(series.get(), series.get(), mode.polynomial.get(), count, precision_);
      arb_poly_add(sum.get(), sum.get(), series.get(), precision_);
    }
    return sum;
  }

  // Bounds the coefficient of that order at every point within the radius, by a majorant series.
  Magnitude remainder(const Rational& rate, slong order, const Rational& radius) const {
    Ball sum(0, rough);
    for (const Mode& mode : modes_) {
      const Rational lag = mode.rate - rate;
      BallPolynomial majorant;
      arb_poly_majorant(majorant.get(), mode.polynomial.get(), rough);
      arb_poly_taylor_shift_horner(majorant.get(), majorant.get(), Ball(radius, rough).get(), rough);
      const BallPolynomial series = exponential_series(Ball(lag * centre_ + lag.abs() * radius, precision_).exp(),
                                                       Ball(lag.abs(), rough), order + 1);
      for (slong k = 0; k <= std::min(order, arb_poly_degree(majorant.get())); ++k) {
        sum += coefficient_of(majorant, k, rough) * coefficient_of(series, order - k, rough);
      }
    }
    return magnitude_of(sum);
  }

 private:
  Ball growth(const Rational& rate) const { return Ball(rate * centre_, precision_).exp(); }

  static BallPolynomial exponential_series(Ball term, const Ball& rate, slong count) {
    BallPolynomial series;
    for (slong k = 0; k < count && !arb_is_zero(term.get()); ++k) {
      arb_poly_set_coeff_arb(series.get(), k, term.get());
      arb_mul(term.get(), term.get(), rate.get(), rate.precision());
      arb_div_si(term.get(), term.get(), k + 1, rate.precision());
    }
    return series;
  }

  std::vector<Mode> modes_;
  Rational centre_;
  Precision precision_;
};

// A Taylor form with its variable scaled to [-1, 1].
struct TaylorForm {
  std::vector<Magnitude> least, most;  // bounds on the size of each coefficient; `most` ends with the remainder
  Magnitude largest, error;

  TaylorForm(const BallPolynomial& coefficients, const Magnitude& remainder, slong order, const Rational& radius)
      : least(order) {
    const Ball step(radius, 64);
    Ball power(1, 64);
    for (Magnitude& bound : least) {
      const Ball term = coefficient_of(coefficients, static_cast<slong>(most.size()), 64) * power;
      arb_get_mag_lower(bound.get(), term.get());
      most.push_back(magnitude_of(term));
      mag_max(largest.get(), largest.get(), most.back().get());
      mag_add(error.get(), error.get(), arb_radref(term.get()));
      power *= step;
    }
    most.push_back(magnitude_of(power));
    mag_mul(most.back().get(), most.back().get(), remainder.get());
  }

  bool is_small(Magnitude size, slong bits) const {
    mag_mul_2exp_si(size.get(), size.get(), bits);
    return mag_cmp(size.get(), largest.get()) <= 0;
  }

  // The least k such that the k-th derivative has no zero.
  std::optional<slong> steady_derivative() const {
    Magnitude binomial;
    for (std::size_t k = 0; k < least.size(); ++k) {
      Magnitude rest;
      for (std::size_t j = k + 1; j < most.size() && mag_cmp(rest.get(), least[k].get()) < 0; ++j) {
        mag_bin_uiui(binomial.get(), j, k);
        mag_addmul(rest.get(), binomial.get(), most[j].get());
      }
      if (mag_cmp(rest.get(), least[k].get()) < 0) return static_cast<slong>(k);
    }
    return {};
  }
};

struct Piece {
  Rational lower, upper;
  Precision precision;
  slong order, depth;
};

class Isolator {
 public:
  explicit Isolator(const ExpPolynomial& function) : function_(std::make_shared<ExpPolynomial>(function)) {}

  // Nothing if it stalls and is not `patient`.
  std::optional<std::vector<IsolatedRoot>> run(const Rational& from, const Rational& to, bool patient) {
    examine_point(from);
    std::vector<Piece> pieces;
    if (from < to) {
      examine_point(to);
      pieces.push_back({from, to, 128, function_->degree() + 12, 0});
    }
    for (std::size_t count = 0; !pieces.empty(); ++count) {
      if (count == max_pieces) throw LimitReached("root isolation needs more than a million intervals");
      Piece piece = std::move(pieces.back());
      pieces.pop_back();
      if (settle(piece)) continue;
      if (!patient && binary_exponent(piece.upper - piece.lower) < stall_exponent) return {};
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
    const auto [entry, added] = modes_.try_emplace(precision);
    if (added) entry->second = modes_of(*function_, precision);
    return {entry->second, centre, precision};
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
    const Rational centre = (piece.lower + piece.upper) / 2;
    const Rational radius = piece.upper - centre;
    const Rational spread = function_->parts().back().rate - function_->parts().front().rate;
    while (piece.precision < binary_exponent(spread * (centre.abs() + radius)) + 64) piece.precision *= 2;
    for (;; piece.precision = doubled(piece.precision)) {
      const Expansion expansion = expand(centre, piece.precision);
      const Rational rate = expansion.dominant_rate();
      const TaylorForm form(expansion.coefficients(rate, piece.order), expansion.remainder(rate, piece.order, radius),
                            piece.order, radius);
      if (const auto steady = form.steady_derivative()) return *steady == 0 || count_roots(piece, rate, *steady);
      if (!form.is_small(form.error, 24)) continue;
      if (!form.is_small(form.most.back(), 8) && spread * radius <= 2) piece.order += piece.order / 2;
      return false;
    }
  }

  bool count_roots(const Piece& piece, const Rational& rate, slong steady) {
    const std::vector<int> left = signs_beside(piece.lower, 1, rate, steady, piece.precision);
    const int most = changes(left) - changes(signs_beside(piece.upper, -1, rate, steady, piece.precision));
    if (most != 1) return most == 0;
    ExpRoot root(function_, {piece.lower, piece.upper, left[0], 2, piece.precision});
    root.refine(24);
    const Rational simplest = simplest_between(root.lower(), root.upper());
    const bool is_root = root.lower() < simplest && simplest < root.upper() && function_->at(simplest).is_zero();
    roots_.push_back({is_root ? ExpRoot(simplest) : root, 1});
    return true;
  }

  std::shared_ptr<const ExpPolynomial> function_;
  std::map<Precision, std::vector<Mode>> modes_;
  std::vector<IsolatedRoot> roots_;
};

using End = std::optional<Rational>;

std::optional<std::vector<IsolatedRoot>> search(const ExpPolynomial& f, const End& from, const End& to, bool patient) {
  ensure(!f.is_zero(), "a function whose roots are sought is not zero");
  const Rational lower = from ? *from : -root_bound(f.composed(-1, 0));
  const Rational upper = to ? *to : root_bound(f);
  if (upper < lower) return std::vector<IsolatedRoot>{};
  return Isolator(f).run(lower, upper, patient);
}

std::vector<IsolatedRoot> merged_roots(const std::vector<ExpFactor>& factors, const End& from, const End& to) {
  std::vector<IsolatedRoot> roots;
  for (const auto& [base, power] : factors) {
    const auto own = search(base, from, to, true);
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
  if (auto roots = search(function, from, to, false)) return std::move(*roots);
  return merged_roots(squarefree_factors(function).value_or(std::vector<ExpFactor>{{function, 1}}), from, to);
}

std::vector<IsolatedRoot> isolate_roots_of_factors(const ExpPolynomial& function, const End& from, const End& to) {
  ensure(!function.is_zero(), "a function whose roots are sought is not zero");
  const auto factors = irreducible_factors(function);
  return factors ? merged_roots(*factors, from, to) : isolate_roots(function, from, to);
}

}  // namespace surely
