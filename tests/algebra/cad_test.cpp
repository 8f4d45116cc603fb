#include <doctest/doctest.h>

#include <algorithm>
#include <random>

#include "algebra/cad/decomposition.hpp"
#include "algebra/exponential.hpp"
#include "support/parallel.hpp"
#include "tests/kit/verdicts.hpp"

using namespace surely;
using namespace surely::cad;

namespace {

const Polynomial x = Polynomial::variable(0), y = Polynomial::variable(1), z = Polynomial::variable(2),
                 w = Polynomial::variable(3);

Polynomial random_polynomial(std::mt19937& random, std::size_t variables, unsigned degree) {
  Polynomial sum;
  for (int i = 0; i < 4; ++i) {
    Polynomial term = static_cast<slong>(random() % 7) - 3;
    for (auto k = random() % (degree + 1); k > 0; --k) term *= Polynomial::variable(random() % variables);
    sum += term;
  }
  return sum;
}

// On a coarse grid, so that many points fall on lower-dimensional cells.
std::vector<Rational> random_point(std::mt19937& random, std::size_t dimension) {
  std::vector<Rational> point;
  while (point.size() < dimension) {
    const auto numerator = static_cast<slong>(random() % 13) - 6;
    point.emplace_back(numerator, 1 + static_cast<slong>(random() % 3));
  }
  return point;
}

Formula at(const Formula& formula, const std::vector<Rational>& point) {
  return formula.with_polynomials([&](Polynomial p) {
    for (Variable v = 0; v < point.size(); ++v) p = p.substitute(v, point[v]);
    return p;
  });
}

// The sign at a point, with the variable after its coordinates standing for e^(1/2).
int sign_over_e(const Polynomial& polynomial, const std::vector<Rational>& point) {
  ExpConstant sum;
  for (slong k = 0; const Polynomial& coefficient : polynomial.coefficients(point.size())) {
    sum += ExpConstant::exp(Rational(k++, 2), coefficient.at(point));
  }
  return sum.sign();
}

// What `ask` gives, which must be the same with 1, 2 and 4 threads.
std::string at_each_thread_count(const std::function<std::string()>& ask) {
  std::vector<std::string> answers;
  for (const unsigned threads : {1, 2, 4}) {
    set_thread_count(threads);
    try {
      answers.push_back(ask());
    } catch (const LimitReached& limit) {
      answers.emplace_back(limit.what());
    }
  }
  set_thread_count(0);
  CHECK(answers[1] == answers[0]);
  CHECK(answers[2] == answers[0]);
  return answers[0];
}

std::string text_of(const Number& number) { return decimals(number, 20).lower + " "; }

}  // namespace

TEST_CASE("the unit circle gives thirteen cells with readable conditions") {
  const Decomposition cad({x * x + y * y - 1}, {.dimension = 2});
  REQUIRE(cad.cells().size() == 13);
  CHECK(std::ranges::count(cad.cells(), 2, &Cell::dimension) == 5);
  CHECK(std::ranges::count(cad.cells(), 0, &Cell::dimension) == 2);
  CHECK(cad.condition(cad.locate({0, 0}).value(), Expr::names({"x", "y"})).str("^") ==
        "-1 < x < 1 and -sqrt(-x^2 + 1) < y < sqrt(-x^2 + 1)");
  CHECK(cad.condition(cad.locate({1, 0}).value(), Expr::names({"x", "y"})).str() == "x = 1 and y = 0");
  const auto spans = cad.line_through({Rational(3, 5), 0});
  REQUIRE(spans.size() == 5);
  CHECK(spans[2].upper == doctest::Approx(0.8));
  CHECK(spans[3].cell == cad.locate({Rational(3, 5), Rational(4, 5)}));
}

TEST_CASE("every polynomial keeps its sign on a cell, over Q and over Q(e)") {
  std::mt19937 random(1);
  for (int trial = 0; trial < 40; ++trial) {
    const bool over_e = trial % 4 == 3;
    Space space{.dimension = trial % 2 == 0 ? 3U : 2U, .reorder = trial % 3 == 0};
    if (over_e) space.settings.constant = PowerOfE{2, Rational(1, 2)};
    std::vector<Polynomial> polynomials;
    while (polynomials.size() < 3) {
      polynomials.push_back(random_polynomial(random, space.dimension + over_e, 5 - space.dimension));
    }
    const Decomposition cad(polynomials, space);
    std::vector<bool> chosen;
    for (std::size_t i = 0; const Cell& cell : cad.cells()) {
      if (cell.dimension == static_cast<int>(space.dimension)) CHECK(cell.rational_sample);
      if (cell.rational_sample && i % 5 == 0) CHECK(cad.locate(*cell.rational_sample) == i);
      CHECK(cad.sign_at_sample(i, polynomials[i % 3]) == cell.signs[i % 3]);
      chosen.push_back(random() % 2 == 0);
      ++i;
    }
    const auto description = space.dimension == 2 && trial < 20 ? std::optional(cad.describe(chosen)) : std::nullopt;
    for (int count = 0; count < 30; ++count) {
      const std::vector<Rational> point = random_point(random, space.dimension);
      const std::size_t cell = cad.locate(point).value();
      for (std::size_t k = 0; k < 3; ++k) CHECK(cad.cells()[cell].signs[k] == sign_over_e(polynomials[k], point));
      if (description) CHECK(is_satisfiable(at(*description, point), space.settings) == chosen[cell]);
    }
  }
}

TEST_CASE("a domain drops cells, and descriptions are short within it") {
  const std::vector<std::string> names{"p", "q", "e"};
  const Decomposition cad({x * y * z - 1}, {.dimension = 2,
                                            .domain = Formula(x, positive) && Formula(x - 1, at_most_zero),
                                            .settings = {.constant = PowerOfE{2, 1}}});
  std::vector<bool> below;
  for (const Cell& cell : cad.cells()) below.push_back(cell.signs[0] < 0);
  CHECK(cad.cells().size() == 6);
  CHECK(cad.condition(0, Expr::names(names)).str() == "0 < p < 1 and q < 1/(e*p)");
  CHECK(cad.describe(below).expr(Expr::names(names)).str() == "p*q*e < 1");
  CHECK(!cad.locate({2, 0}));
  CHECK(std::get<Exact>(cad.sample(4, 12)[1]).closed_form.str() == "1/exp(1)");
  CHECK(cad.holds_at_sample(4, Formula::exists({3}, Formula(w * w + y * z - 1, zero))));
  CHECK(!cad.holds_at_sample(5, Formula::exists({3}, Formula(w * w + y * z - 1, zero))));
}

TEST_CASE("samples above irrational points have their minimal polynomials") {
  const Decomposition cad({}, {.dimension = 2, .domain = Formula(x * x - 2, zero) && Formula(y * y - x - 1, zero)});
  REQUIRE(cad.cells().size() == 2);
  const auto top = std::get<Exact>(cad.sample(1, 12)[1]);
  CHECK(top.closed_form.str() == "sqrt(1 + sqrt(2))");
  CHECK(top.minimal_polynomial == std::vector<Integer>{-1, 0, -2, 0, 1});
}

TEST_CASE("a polynomial that vanishes on whole fibres, over an irrational curve") {
  const Polynomial nullified = (x * x - 2) * w + (y - x) * z;
  const Formula always = Formula::quantified(Formula::universal, {3}, Formula(nullified, zero)) && Formula(z, positive);
  CHECK(decide(always) == Verdict::yes);
  CHECK(decide(always && Formula(y * y - 2, not_zero)) == Verdict::no);
  CHECK(decide(always && Formula(x * y - 2, at_most_zero)) == Verdict::yes);
}

TEST_CASE("an eliminated formula agrees with deciding at random points") {
  std::mt19937 random(2);
  for (int trial = 0; trial < 40; ++trial) {
    std::vector<Formula> atoms;
    while (atoms.size() < 2) {
      const auto signs = Signs(1 + random() % 6);
      atoms.emplace_back(random_polynomial(random, 3, 2 + atoms.size()), signs);
    }
    const Formula formula = trial % 2 == 0 ? Formula::exists({2}, Formula::all_of(atoms))
                                           : Formula::quantified(Formula::universal, {2}, Formula::any_of(atoms));
    const Formula plain = eliminate(formula);
    for (int count = 0; count < 20; ++count) {
      const std::vector<Rational> point = random_point(random, 2);
      CHECK(at(plain, point).truth() == is_satisfiable(at(formula, point)));
    }
  }
}

TEST_CASE("elimination adds derivatives where signs do not tell roots apart") {
  const Formula above_root =
      Formula::exists({1}, Formula(y * y - 2, zero) && Formula(y, positive) && Formula(x - y, positive));
  CHECK(eliminate(above_root).expr(Expr::names({"x", "y"})).str("^") == "x^2 > 2 and x >= 0");
}

TEST_CASE("the work limit gives undecided, and never a wrong answer") {
  const Formula motzkin(x.pow(4) * y * y + x * x * y.pow(4) + 1, Relation::less, 3 * x * x * y * y);
  CHECK(decide(motzkin, {.work_limit = 50}) == Verdict::undecided);
  CHECK(decide(motzkin) == Verdict::no);
}

TEST_CASE("a system of equations is solved by its resultants, within little work") {
  const Formula system = Formula::all_of({{x * x + y * y + z * z + w * w - 4, zero},
                                          {x * w + y * z - y * y - 1, zero},
                                          {z * z + x * y - 2 * x * w, zero},
                                          {w * w - 2 * x * z + 1, zero}});
  CHECK(decide(system && Formula(x * y * z * w - 1, at_least_zero), {.work_limit = 1e7}) == Verdict::yes);
  CHECK(decide(system && Formula(x * y * z * w - 1, positive), {.work_limit = 1e7}) == Verdict::no);
}

TEST_CASE("steps that run side by side are charged as if in order") {
  const auto outcome = [](double limit, std::size_t failing) {
    return at_each_thread_count([=] {
      Workspace whole(limit * work_worth_threads);
      const std::size_t found = whole.find_first(100, [&](std::size_t index, Workspace& part) {
        CHECK((&part == &whole) == (index < 2));
        part.spend(work_worth_threads);
        if (index == failing) throw LimitReached("failed");
        return index >= 40;
      });
      return std::to_string(found) + " after " + std::to_string(static_cast<int>(whole.spent() / work_worth_threads));
    });
  };
  CHECK(outcome(41, 41) == "40 after 41");
  CHECK(outcome(41, 39) == "failed");
  CHECK(outcome(40.5, 40).ends_with("its limit allows"));
}

TEST_CASE("verdicts, models, formulas and cells are the same at every thread count") {
  const std::vector<Polynomial> balls{x * x + 2 * y * y + 3 * z * z - 3, (x - 1).pow(2) + y * y + (z - 1).pow(2) - 2,
                                      2 * x * x + (y - 1).pow(2) + z * z + x * z - 2};
  const Formula inside =
      Formula::all_of({{balls[0], at_most_zero}, {balls[1], at_most_zero}, {balls[2], at_most_zero}});
  const Formula impossible = inside && Formula(x + y + z - 3, at_least_zero);
  const auto verdict = [&](double limit) {
    return at_each_thread_count([&] { return name_of(decide(impossible, {.work_limit = limit})); });
  };
  CHECK(verdict(default_work_limit) == "no");
  CHECK(verdict(4 * work_worth_threads) == "undecided");

  at_each_thread_count([&] {
    const auto values = satisfying_values(inside && Formula(x + y + z - 2, at_least_zero), 20).value();
    const std::vector<Rational> point{std::get<Exact>(values.at(0)).rational.value(),
                                      std::get<Exact>(values.at(1)).rational.value(),
                                      std::get<Exact>(values.at(2)).rational.value()};
    CHECK(at(inside, point).truth() == true);
    CHECK(point[0] + point[1] + point[2] >= 2);
    return point[0].str() + " " + point[1].str() + " " + point[2].str();
  });
  at_each_thread_count([&] { return eliminate(Formula::exists({2}, inside)).expr(Expr::names({"x", "y"})).str("^"); });
  for (const Space& space : {Space{.dimension = 3, .domain = Formula(balls[0], at_most_zero)},
                             Space{.dimension = 2, .settings = {.constant = PowerOfE{2, Rational(-1, 2)}}}}) {
    at_each_thread_count([&] {
      const Decomposition cad({balls[1], x * y - z}, space);
      std::string text = std::to_string(cad.cells().size());
      for (std::size_t cell = 0; cell < cad.cells().size(); cell += 7) {
        CHECK(cad.sign_at_sample(cell, balls[1]) == cad.cells()[cell].signs[0]);
        text += text_of(cad.sample(cell, 20)[1]);
      }
      return text;
    });
  }
}
