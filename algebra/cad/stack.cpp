#include "algebra/cad/stack.hpp"

#include <algorithm>

#include "algebra/cad/descartes.hpp"

namespace surely::cad {
namespace {

constexpr slong stall_separation = 16;  // roots that agree to so many bits suggest a multiple root

// Whether putting in the first `count` coordinates leaves the zero polynomial.
bool vanishes_identically(const Point& base, const Polynomial& polynomial, std::size_t count) {
  const std::vector<Variable> variables = polynomial.variables();
  if (variables.empty() || variables.back() < count) return base.vanishes(polynomial);
  return std::ranges::all_of(polynomial.coefficients(variables.back()),
                             [&](const Polynomial& part) { return vanishes_identically(base, part, count); });
}

Polynomial lazard_residue(const Point& base, Polynomial polynomial) {
  for (Variable level = 0; level < base.size(); ++level) {
    while (vanishes_identically(base, polynomial, level + 1)) polynomial = polynomial.derivative(level);
  }
  return polynomial;
}

// For a fibre without multiple roots.
std::vector<Bracket> simple_roots(const Point& base, Fibre& fibre) {
  for (Precision precision = 64;; precision = doubled(precision)) {
    if (auto roots = isolate(base.balls(fibre, precision), precision, precision, base.workspace())) return *roots;
  }
}

// The roots of a polynomial whose first and last coefficients do not vanish at the base.
std::vector<Point> nonzero_roots(const Point& base, const Polynomial& polynomial, bool minimal) {
  const Variable level = base.size();
  std::vector<Point> roots;
  const auto whole = std::make_shared<Fibre>(polynomial, level, minimal);
  const auto brackets = minimal || polynomial.degree(level) == 1
                            ? simple_roots(base, *whole)
                            : isolate(base.balls(*whole, 64), 64, stall_separation, base.workspace());
  if (brackets) {
    for (const Bracket& bracket : *brackets) roots.push_back(base.with(whole, bracket));
    return roots;
  }

  // Isolation stalled, so there may be a multiple root: divide out the common divisor with the derivative.
  const Polynomial repeated = base.common_divisor(polynomial, polynomial.derivative(level), level);
  const auto distinct = repeated.degree(level) < 1
                            ? whole
                            : std::make_shared<Fibre>(
                                  pseudo_divide(polynomial, repeated, level, true).quotient.primitive(), level, false);
  for (Bracket& bracket : simple_roots(base, *distinct)) {
    std::shared_ptr<Fibre> fibre = distinct;
    if (repeated.degree(level) == 1) {  // one double root: smaller polynomials than the quotient define them all
      const auto sign_at = [&](const Polynomial& p, const Rational& x) {
        return base.nonzero_sign(p.substitute(level, x));
      };
      const bool is_double = sign_at(repeated, bracket.lower) != sign_at(repeated, bracket.upper);
      fibre = is_double ? std::make_shared<Fibre>(repeated, level, false) : whole;
      bracket.sign_below = sign_at(fibre->polynomial, bracket.lower);
    }
    roots.push_back(base.with(fibre, bracket));
  }
  return roots;
}

// The distinct roots of an irreducible polynomial that has the rational coordinates put in and is not nullified.
std::vector<Point> roots_over(const Point& base, const Polynomial& factor) {
  const Variable level = base.size();
  const Polynomial x = Polynomial::variable(level);
  if (factor.variables().size() == 1 && factor.degree(level) == 1) {
    return {base.with(-factor.coefficient(level, 0).unit() / factor.coefficient(level, 1).unit())};
  }

  if (!base.involves_roots(factor, level)) return nonzero_roots(base, factor, true);
  Polynomial rest = base.trimmed(factor, level);
  bool has_zero = false;
  for (; base.vanishes(rest.coefficient(level, 0)); has_zero = true) {
    rest = (rest - rest.coefficient(level, 0)).divided_by(x).value();
  }
  std::vector<Point> roots;
  if (rest.degree(level) > 0) roots = nonzero_roots(base, rest.primitive(), false);
  if (has_zero) roots.push_back(base.with(0));
  return roots;
}

std::vector<Polynomial> irreducible_factors(const Polynomial& polynomial, Variable level) {
  const slong degree = polynomial.degree(level);
  if (degree < 1) return {};
  std::vector<Polynomial> result;
  if (polynomial.variables().size() > 1) {
    for (auto& [base, multiplicity] : polynomial.factors()) {
      if (base.degree(level) > 0) result.push_back(std::move(base));
    }
  } else if (degree == 1) {
    result.push_back(polynomial.primitive());
  } else {
    for (const RationalPolynomial& factor : polynomial.univariate(level).factors()) result.emplace_back(factor, level);
  }
  return result;
}

}  // namespace

Stack::Stack(Point base, std::vector<const Polynomial*> polynomials)
    : base_(std::move(base)), polynomials_(std::move(polynomials)), residues_(polynomials_.size()) {
  const Variable level = base_.size();
  std::unordered_map<Polynomial, std::size_t, Polynomial::Hash> places;
  std::vector<std::pair<Polynomial, std::vector<std::size_t>>> factors;
  for (std::size_t i = 0; i < polynomials_.size(); ++i) {
    const Polynomial& polynomial = *polynomials_[i];
    base_.workspace().spend(10 + static_cast<double>(polynomial.size()));
    Polynomial special = base_.specialised(polynomial);
    if (special.is_zero() || (base_.involves_roots(special, level) && vanishes_identically(base_, special, level))) {
      residues_[i] = lazard_residue(base_, polynomial);
      special = base_.specialised(*residues_[i]);
    }
    for (Polynomial& factor : special == polynomial ? std::vector{special} : irreducible_factors(special, level)) {
      const auto [place, added] = places.try_emplace(factor, factors.size());
      if (added) factors.emplace_back(std::move(factor), std::vector<std::size_t>());
      factors[place->second].second.push_back(i);
    }
  }

  // A section is defined by the first factor that has it as a root, so the simple ones go first.
  std::ranges::stable_sort(factors, {}, [&](const auto& factor) {
    return std::pair(base_.involves_roots(factor.first, level), factor.first.degree(level));
  });
  for (const auto& [factor, causes] : factors) add_roots(factor, causes);
  choose_samples();
  base_.workspace().count_cells(size());
}

void Stack::add_roots(const Polynomial& factor, const std::vector<std::size_t>& causes) {
  for (const Point& root : roots_over(base_, factor)) {
    // A binary search that stops at an equal root, since proving equality is dear.
    auto low = sections_.begin();
    auto high = sections_.end();
    while (low < high) {
      const auto middle = low + (high - low) / 2;
      const auto order = compare_last(middle->point, root);
      if (std::is_eq(order)) {
        low = middle;
        break;
      }
      std::is_lt(order) ? low = middle + 1 : high = middle;
    }
    if (low == high) low = sections_.insert(low, {root, {}});
    if (root.rational(base_.size())) low->point = root;
    low->point.note_zero(factor);
    low->causes.insert(low->causes.end(), causes.begin(), causes.end());
  }
}

// Bounds are narrowed until they are small beside the gaps, which leaves room for short fractions.
void Stack::choose_samples() {
  const auto width = [](const Point& point) { return point.bounds().upper - point.bounds().lower; };
  if (sections_.empty()) {
    sectors_.push_back(base_.with(0));
    return;
  }

  std::vector<Rational> samples;
  for (std::size_t i = 1; i < sections_.size(); ++i) {
    const Point& below = sections_[i - 1].point;
    const Point& above = sections_[i].point;
    while (std::max(width(below), width(above)) >= above.bounds().lower - below.bounds().upper) {
      (width(below) > width(above) ? below : above).narrow();
    }
    const Rational margin = (above.bounds().lower - below.bounds().upper) / 16;
    samples.push_back(simplest_between(below.bounds().upper + (width(below).is_zero() ? margin : 0),
                                       above.bounds().lower - (width(above).is_zero() ? margin : 0)));
  }

  samples.insert(samples.begin(), std::min(Integer(0), sections_.front().point.bounds().lower.ceil() - 1));
  samples.emplace_back(std::max(Integer(0), sections_.back().point.bounds().upper.floor() + 1));
  for (const Rational& sample : samples) sectors_.push_back(base_.with(sample));
}

Point Stack::sample(std::size_t position) const {
  return position % 2 == 1 ? sections_.at(position / 2).point : sectors_.at(position / 2);
}

std::size_t Stack::position_of(const Rational& value) const {
  const Point point = base_.with(value);
  for (std::size_t i = 0; i < sections_.size(); ++i) {
    const auto order = compare_last(sections_[i].point, point);
    if (std::is_gteq(order)) return std::is_eq(order) ? 2 * i + 1 : 2 * i;
  }
  return size() - 1;
}

std::vector<Sign> Stack::signs(std::size_t polynomial) const {
  std::vector<Sign> result(size());
  if (residues_.at(polynomial)) return result;
  for (std::size_t position = 0; position < size(); ++position) {
    if (position % 2 == 1 && std::ranges::count(causes(position), polynomial) > 0) continue;
    const bool continues = position > 0 && result[position - 1] != 0;
    result[position] = continues ? result[position - 1]
                                 : static_cast<Sign>(sectors_[position / 2].nonzero_sign(*polynomials_[polynomial]));
  }
  return result;
}

bool Stack::has_nullified() const {
  return std::ranges::any_of(residues_, [](const auto& residue) { return residue.has_value(); });
}

const Polynomial& Stack::residue(std::size_t polynomial) const {
  return residues_.at(polynomial) ? *residues_[polynomial] : *polynomials_[polynomial];
}

void Stack::hand_over(Workspace& workspace) {
  base_.hand_over(workspace);
  for (Section& section : sections_) section.point.hand_over(workspace);
  for (Point& sector : sectors_) sector.hand_over(workspace);
}

}  // namespace surely::cad
