#include "solvers/regions/catalogue.hpp"

#include <algorithm>

namespace surely::regions {
namespace {

constexpr Precision least_precision = 128;

// The number of Bernstein coefficients; 0 if they are too many, and plain interval arithmetic must do.
std::size_t dense_size(const std::vector<ulong>& degrees) {
  constexpr std::size_t most = 100'000, highest_degree = 200;
  std::size_t size = 1;
  for (const ulong degree : degrees) {
    if (degree > highest_degree || (size *= degree + 1) > most) return 0;
  }
  return size;
}

cad::Signs signs_between(int least, int greatest) {
  unsigned signs = cad::no_sign;
  for (int sign = least; sign <= greatest; ++sign) signs |= cad::only(sign);
  return static_cast<cad::Signs>(signs);
}

}  // namespace

std::vector<ExpMonomial> monomials_of(const Polynomial& polynomial, const std::optional<cad::PowerOfE>& constant) {
  std::map<std::vector<ulong>, std::vector<ExpConstant::Term>> groups;
  for (Polynomial::Term& term : polynomial.terms()) {
    Rational exponent;
    if (constant && constant->variable < term.powers.size()) {
      exponent = constant->exponent * static_cast<slong>(term.powers[constant->variable]);
      term.powers[constant->variable] = 0;
    }
    while (!term.powers.empty() && term.powers.back() == 0) term.powers.pop_back();
    groups[term.powers].push_back({std::move(exponent), std::move(term.coefficient)});
  }

  std::vector<ExpMonomial> result;
  for (auto& [powers, terms] : groups) result.push_back({powers, ExpConstant(std::move(terms))});
  return result;
}

Polynomial content_of(const Polynomial& polynomial, Variable variable) {
  std::map<ulong, std::vector<Polynomial::Term>> groups;
  for (Polynomial::Term& term : polynomial.terms()) {
    const ulong power = variable < term.powers.size() ? term.powers[variable] : 0;
    if (power > 0) term.powers[variable] = 0;
    groups[power].push_back(std::move(term));
  }

  Polynomial content;
  for (const auto& entry : groups) {
    content = gcd(content, Polynomial(entry.second));
    if (content.constant()) break;
  }
  return content.constant() ? Polynomial(1) : content.primitive();
}

ExpConstant value_at(const Polynomial& polynomial, const Point& point, const std::optional<cad::PowerOfE>& constant) {
  ExpConstant sum;
  for (const auto& [powers, coefficient] : monomials_of(polynomial, constant)) {
    Rational factor = 1;
    for (Variable variable = 0; variable < powers.size(); ++variable)
      factor *= point[variable].pow(static_cast<slong>(powers[variable]));
    sum += coefficient * factor;
  }
  return sum;
}

Index Catalogue::add(const Polynomial& polynomial) {
  const auto [entry, is_new] = numbers_.try_emplace(polynomial, static_cast<Index>(entries_.size()));
  if (is_new) entries_.push_back({&entry->first});
  spend(static_cast<double>(polynomial.size()));
  return entry->second;
}

const Catalogue::Factors& Catalogue::factors(Index index) {
  constexpr slong highest_factored_degree = 1000;
  if (entries_[index].factors) return *entries_[index].factors;
  const Polynomial& polynomial = (*this)[index];
  Factors result{polynomial.is_zero() ? 0 : polynomial.unit().sign(), {}};
  Polynomial easy = polynomial;
  if (constant_ && polynomial.degree(constant_->variable) > highest_factored_degree) {
    easy = content_of(polynomial, constant_->variable);
    result.powers.emplace_back(add(polynomial.divided_by(easy)->primitive()), 1);
  }

  if (!easy.constant()) {
    for (const auto& [base, multiplicity] : easy.factors()) result.powers.emplace_back(add(base), multiplicity);
  }
  spend(20 * static_cast<double>(polynomial.size()));
  return entries_[index].factors.emplace(std::move(result));
}

const Catalogue::Expansion& Catalogue::expansion(Index index) {
  if (entries_[index].expansion) return *entries_[index].expansion;
  Expansion result{monomials_of((*this)[index], constant_), {}, {}, least_precision};
  for (const ExpMonomial& monomial : result.monomials) {
    result.degrees.resize(std::max(result.degrees.size(), monomial.powers.size()));
    for (Variable variable = 0; variable < monomial.powers.size(); ++variable)
      result.degrees[variable] = std::max(result.degrees[variable], monomial.powers[variable]);
  }

  for (const ulong degree : result.degrees)
    result.precision = std::max(result.precision, 64 + 3 * static_cast<Precision>(degree));
  for (const ExpMonomial& monomial : result.monomials)
    result.balls.push_back(monomial.coefficient.accurate_ball(result.precision));
  spend(3 * static_cast<double>((*this)[index].size()));
  return entries_[index].expansion.emplace(std::move(result));
}

// Row k holds the coefficients of (1 + upper z)^k (1 + lower z)^(degree - k), each over that of (1 + z)^degree.
const BoxBounds::Basis& BoxBounds::basis(Variable variable, ulong degree, Precision precision) {
  const auto [entry, is_new] = bases_.try_emplace({variable, degree});
  Basis& basis = entry->second;
  if (!is_new) return basis;
  const auto& [lower, upper] = box_[variable];
  std::vector<Rational> product(degree + 1), binomials(degree + 1, 1);
  for (ulong j = 1; j <= degree; ++j)
    binomials[j] = binomials[j - 1] * static_cast<slong>(degree + 1 - j) / static_cast<slong>(j);
  for (ulong j = 0; j <= degree; ++j) product[j] = binomials[j] * lower.pow(static_cast<slong>(j));
  for (ulong k = 0; k <= degree; ++k) {
    basis.exact.emplace_back();
    basis.balls.emplace_back();
    for (ulong j = 0; j <= degree; ++j)
      basis.balls.back().emplace_back(basis.exact.back().emplace_back(product[j] / binomials[j]), precision);
    for (ulong j = 1; j <= degree; ++j) product[j] -= lower * product[j - 1];
    for (ulong j = degree; j > 0; --j) product[j] += upper * product[j - 1];
  }
  catalogue_.spend(static_cast<double>(degree * degree));
  return basis;
}

// The first variable's index runs fastest.
std::vector<Ball> BoxBounds::coefficients(const Catalogue::Expansion& expansion) {
  const std::vector<ulong>& degrees = expansion.degrees;
  const std::size_t size = dense_size(degrees);
  if (size == 0) return {evaluate(expansion, false)};
  std::vector<Ball> values(size);
  for (std::size_t i = 0; i < expansion.monomials.size(); ++i) {
    const std::vector<ulong>& powers = expansion.monomials[i].powers;
    std::size_t position = 0;
    for (Variable variable = powers.size(); variable-- > 0;)
      position = position * (degrees[variable] + 1) + powers[variable];
    values[position] = expansion.balls[i];
  }

  // Change to the Bernstein basis, one variable at a time.
  std::size_t stride = 1;
  for (Variable variable = 0; variable < degrees.size(); stride *= degrees[variable++] + 1) {
    if (degrees[variable] == 0) continue;
    const std::size_t count = degrees[variable] + 1;
    const auto& matrix = basis(variable, degrees[variable], expansion.precision).balls;
    std::vector<Ball> next(size);
    for (std::size_t position = 0; position < size; ++position) {
      if (arb_is_zero(values[position].get())) continue;
      const std::size_t j = position / stride % count, line = position - j * stride;
      for (std::size_t k = 0; k < count; ++k)
        arb_addmul(next[line + k * stride].get(), matrix[k][j].get(), values[position].get(), expansion.precision);
    }
    values = std::move(next);
    catalogue_.spend(0.1 * static_cast<double>(size * count));
  }
  return values;
}

int BoxBounds::exact_sign(const Catalogue::Expansion& expansion, std::size_t position) {
  std::vector<const std::vector<Rational>*> rows;
  for (Variable variable = 0; variable < expansion.degrees.size(); ++variable) {
    const ulong degree = expansion.degrees[variable];
    rows.push_back(&basis(variable, degree, expansion.precision).exact[position % (degree + 1)]);
    position /= degree + 1;
  }

  std::map<Rational, Rational> sums;
  for (const auto& [powers, coefficient] : expansion.monomials) {
    Rational factor = 1;
    for (Variable variable = 0; variable < powers.size(); ++variable) factor *= (*rows[variable])[powers[variable]];
    if (factor.is_zero()) continue;
    for (const auto& term : coefficient.terms()) sums[term.exponent] += term.coefficient * factor;
    catalogue_.spend(0.4 * static_cast<double>(coefficient.terms().size()));
  }

  std::vector<ExpConstant::Term> terms;
  for (auto& [exponent, sum] : sums) terms.push_back({exponent, std::move(sum)});
  return ExpConstant(std::move(terms)).sign();
}

Ball BoxBounds::evaluate(const Catalogue::Expansion& expansion, bool at_centre) {
  const Precision precision = expansion.precision;
  std::vector<Ball> point;
  for (const auto& [lower, upper] : box_) {
    point.push_back(at_centre ? Ball((lower + upper) / 2, precision)
                              : Ball(Dyadic::below(lower, precision), Dyadic::above(upper, precision), precision));
  }

  Ball sum(0, precision), power;
  for (std::size_t i = 0; i < expansion.monomials.size(); ++i) {
    Ball term = expansion.balls[i];
    const std::vector<ulong>& powers = expansion.monomials[i].powers;
    for (Variable variable = 0; variable < powers.size(); ++variable) {
      arb_pow_ui(power.get(), point[variable].get(), powers[variable], precision);
      term *= power;
    }
    sum += term;
  }
  catalogue_.spend(static_cast<double>(expansion.monomials.size()));
  return sum;
}

cad::Signs BoxBounds::signs(Index polynomial) {
  if (const auto known = signs_.find(polynomial); known != signs_.end()) return known->second;
  const Catalogue::Expansion& expansion = catalogue_.expansion(polynomial);
  const std::vector<Ball> balls = coefficients(expansion);
  int least = 1, greatest = -1;
  const auto include = [&](int sign) { least = std::min(least, sign), greatest = std::max(greatest, sign); };
  for (const Ball& ball : balls) {
    if (const auto sign = ball.sign()) include(*sign);
  }

  // Exact signs are dear, and are taken only while they can still add a sign.
  for (std::size_t position = 0; position < balls.size() && greatest - least < 2; ++position) {
    if (balls[position].sign()) continue;
    if (dense_size(expansion.degrees) == 0) return signs_[polynomial] = cad::any_sign;
    include(exact_sign(expansion, position));
  }
  return signs_[polynomial] = signs_between(least, greatest);
}

Enclosure BoxBounds::range(Index polynomial) {
  const std::vector<Ball> balls = coefficients(catalogue_.expansion(polynomial));
  Ball hull(0, least_precision);
  arb_set(hull.get(), balls.front().get());
  for (const Ball& ball : balls) arb_union(hull.get(), hull.get(), ball.get(), least_precision);
  return Enclosure::of(hull);
}

Ball BoxBounds::at_centre(Index polynomial) { return evaluate(catalogue_.expansion(polynomial), true); }

}  // namespace surely::regions
