#include <doctest/doctest.h>

#include <random>

#include "algebra/cad/decide.hpp"
#include "models/forms/equations/quantities.hpp"
#include "models/forms/equations/writers.hpp"
#include "models/languages/miniprob/program.hpp"
#include "models/languages/smtlib/script.hpp"
#include "solvers/fixpoint/last_resort.hpp"
#include "solvers/fixpoint/schedule.hpp"
#include "solvers/fixpoint/solver.hpp"
#include "support/parallel.hpp"
#include "tests/kit/programs.hpp"
#include "tests/kit/verdicts.hpp"

using namespace surely;

namespace {

void add(System& system, Variable variable, const Rational& weight, Variable left = one, Variable right = one) {
  system.add_term(variable, {system.coefficients.intern({weight}), left, right});
}

// A system built around its least solution y. Row i of f'(y) y is `slope` times y_i, which is then the spectral radius.
struct Planted {
  System system;
  std::vector<Rational> values{1};

  Planted(std::mt19937_64& random, Index size, const Rational& slope) {
    system.add_variables(size);
    for (Index i = 0; i < size; ++i)
      values.emplace_back(static_cast<slong>(1 + random() % 9), static_cast<slong>(1 + random() % 9));
    for (Variable i = 1; i <= size; ++i) {
      const Variable next = i % size + 1;
      const auto a = static_cast<Variable>(1 + random() % size);
      const auto b = static_cast<Variable>(1 + random() % size);
      add(system, i, values[i] * slope / 2 / values[next], next);
      add(system, i, values[i] * slope / 4 / values[a] / values[b], a, b);
      add(system, i, values[i] * (1 - slope * 3 / 4));
    }
    system.seal();
  }
};

// x = p x^power + 1 - p
System branching(const Rational& p, int power) {
  System system;
  system.add_variables(power);
  add(system, 1, 1 - p);
  add(system, 1, p, power);
  for (Variable i = 2; i <= static_cast<Variable>(power); ++i) add(system, i, 1, i - 1, 1);
  system.seal();
  return system;
}

}  // namespace

TEST_CASE("every arithmetic encloses a planted solution, and more precision tightens the enclosure") {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 60; ++trial) {
    const Planted planted(random, 1 + random() % 30, 1 - Rational(1, 10).pow(trial % 4) / 2);
    const ExactValues none;
    FactorCache factor_cache(planted.system);
    for (const auto& [precision, digits] : {std::pair(53, 9), std::pair(64, 12), std::pair(300, 80)}) {
      const auto bounds = Enclosures::make(planted.system, none, precision, nullptr, factor_cache);
      bounds->update();
      for (Variable variable = 1; variable < planted.system.size(); ++variable) {
        const Enclosure enclosure = bounds->of(variable);
        CHECK((enclosure.lower <= planted.values[variable] && enclosure.upper >= planted.values[variable]));
        CHECK(enclosure.has_digits(digits));
      }
    }
  }
}

TEST_CASE("a component too dense to factorise is enclosed by iteration") {
  std::mt19937_64 random(2);
  const Planted planted(random, 8000, Rational(4, 5));
  const ExactValues none;
  FactorCache factor_cache(planted.system);
  for (const auto& [precision, digits] : {std::pair(53, 12), std::pair(64, 15), std::pair(100, 26)}) {
    std::array<std::unique_ptr<Enclosures>, 2> runs;
    for (const unsigned threads : {1, 3}) {
      set_thread_count(threads);
      (runs[threads / 3] = Enclosures::make(planted.system, none, precision, nullptr, factor_cache))->update();
    }
    set_thread_count(0);
    int faults = 0;
    for (Variable variable = 1; variable < planted.system.size(); ++variable) {
      const auto [lower, upper] = runs[0]->of(variable);
      faults += !(lower <= planted.values[variable] && upper >= planted.values[variable]);
      faults += !runs[0]->of(variable).has_digits(digits);
      faults += runs[1]->of(variable).lower != lower || runs[1]->of(variable).upper != upper;
    }
    CHECK(faults == 0);
  }
}

// A walk on a ring that is seldom left. Its least solution is 1, and iteration makes no headway.
TEST_CASE("a long thin component is enclosed from factors in doubles, unless it is too near to critical for them") {
  constexpr Variable size = 5000;
  for (const Rational& leak : {Rational(1, 10).pow(7), Rational(1, 10).pow(19)}) {
    for (const Rational& square : {Rational(0), leak / 4}) {
      System system;
      system.add_variables(size);
      for (Variable x = 1; x <= size; ++x) {
        add(system, x, (1 - leak) / 2, x % size + 1);
        add(system, x, (1 - leak) / 2, (x + size - 2) % size + 1);
        add(system, x, square, x, x);
        add(system, x, leak - square);
      }
      system.seal();
      const Measured measured = Solver(system, nullptr).measure(size / 2, {25, false, {}});
      const Enclosure* bounds = enclosure_of(measured.number);
      CHECK((bounds && bounds->lower <= Rational(1) && bounds->upper >= Rational(1) && bounds->has_digits(25)));
    }
  }
}

TEST_CASE("threads take each component once and after its inputs, in a chain as in a bush") {
  std::mt19937_64 random(4);
  set_thread_count(4);
  for (const Variable reach : {1, 30, 20'000}) {
    System system;
    system.add_variables(20'000);
    for (Variable x = 1; x < system.size(); ++x) add(system, x, 1, x - 1 - random() % std::min(x, reach));
    system.seal();
    std::vector<int> visits(system.size());
    visits[one] = 1;
    for_each_bottom_up(system, 1, system.components().size(), 8, [&](Index component, unsigned /*worker*/) {
      const Variable x = system.components()[component][0];
      visits[x] += visits[system.terms(x)[0].left];
    });
    CHECK(std::ranges::count(visits, 1) == system.size());
  }
  set_thread_count(0);
}

TEST_CASE("the components of the times are the same with and without a search") {
  const auto components = [](std::uint64_t seed, ComponentOrder order) {
    std::mt19937_64 random(seed);
    const auto source = std::make_shared<Source>("random.pomc", testing::random_recursive_program(random));
    Equations equations =
        miniprob::termination_equations(std::make_shared<miniprob::Program>(miniprob::parse_program(source)));
    add_termination_quantities(equations, order);
    const System& system = equations.system;
    std::vector<Variable> leaders;
    for (Variable x = 0; x < system.size(); ++x) {
      leaders.push_back(system.components()[system.component_of(x)][0]);
      system.for_each_input(x, [&](Variable input) { CHECK(system.component_of(input) <= system.component_of(x)); });
    }
    return leaders;
  };
  for (std::uint64_t seed = 0; seed < 100; ++seed)
    CHECK(components(seed, ComponentOrder::any) == components(seed, ComponentOrder::searched));
}

TEST_CASE("critical components get lower bounds and exact values, and are known as critical") {
  std::mt19937_64 random(3);
  for (int trial = 0; trial < 30; ++trial) {
    const Planted planted(random, 1 + random() % 12, trial % 2 ? 1 : 1 - Rational(1, 10).pow(20));
    Solver solver(planted.system, nullptr);
    const Dyadic lower = solver.enclosures().of(1).lower;
    CHECK((lower <= planted.values[1] && lower > planted.values[1] * Rational(9999, 10000)));
    CHECK(std::get<Exact>(solver.measure(1, {12, true, {}}).number).rational == planted.values[1]);
    CHECK(solver.exact.prove_critical(planted.system.component_of(1), 2) == (trial % 2 == 1));
  }
}

TEST_CASE("a fixed point that is not the least is never taken for it") {
  const Rational p = Rational(1, 2) + Rational(1, 10).pow(60);
  const System system = branching(p, 2);
  const Measured measured = Solver(system, nullptr).measure(1, {12, true, Threshold{Relation::less, 1}});
  CHECK(std::get<Exact>(measured.number).rational == (1 - p) / p);
  CHECK(measured.threshold == Verdict::yes);
}

TEST_CASE("terms that are zero do not hold a component together") {
  System system;
  const Variable x = system.add_variables(2);
  add(system, x, 1, x);
  add(system, x, 1, x + 1, x + 1);
  add(system, x + 1, Rational(1, 2), x, x + 1);
  system.seal();
  CHECK((system.is_zero(x) && system.is_zero(x + 1)));
}

TEST_CASE("exact values from different fields are joined in one") {
  System system;
  const Variable x = system.add_variables(3);
  for (const slong i : {0, 1}) {  // 2 - sqrt(2) and 2 - sqrt(3)
    add(system, x + i, Rational(2 - i, 4));
    add(system, x + i, Rational(1, 4), x + i, x + i);
    add(system, x + 2, 1, x + i);
  }
  system.seal();
  // (4 - x)^4 - 10 (4 - x)^2 + 1
  CHECK(std::get<Exact>(Solver(system, nullptr).measure(x + 2, {12, true, {}}).number).minimal_polynomial ==
        std::vector<Integer>{97, -176, 86, -16, 1});
}

TEST_CASE("decomposition and the residual file both compare the least solution") {
  const System system = branching(Rational(2, 3), 2);  // 1/2, and also 1
  const Variable x = 1;
  for (const auto& [bound, sign] :
       {std::pair(Rational(1, 3), 1), std::pair(Rational(1, 2), 0), std::pair(Rational(1), -1)}) {
    CHECK(compare_by_decomposition(system, {}, {&x, 1}, bound) == sign);
    for (const Relation relation :
         {Relation::less, Relation::at_most, Relation::equal, Relation::at_least, Relation::greater}) {
      const Threshold threshold{relation, bound};
      Source script("residual.smt2", smtlib_text(system, {{x}, threshold, one, "so"}));
      CHECK(cad::decide(smt::read_script(script).formula) == verdict_of(threshold.accepts(sign)));
    }
  }
}

TEST_CASE("bounds are the same at every thread count, and precision spent only where it is lost still proves them") {
  constexpr slong count = 12'000;
  System system;
  const Variable total = system.add_variables();
  Rational expected;
  for (slong i = 0; i <= count; ++i) {
    const Rational p = i < count ? Rational(11 + i % 50, 11 + i % 50 + 10) : Rational(1, 2) + Rational(1, 10).pow(12);
    const Variable x = system.add_variables(3);
    add(system, x, 1 - p);
    add(system, x, p, x + 1);
    add(system, x + 1, 1, x + 2, x);
    add(system, x + 2, 1, x);
    add(system, total, 1, x);
    expected += (1 - p) / p;
  }
  system.seal();
  const ExactValues none;
  FactorCache factor_cache(system);
  const auto enclose_total = [&](unsigned threads, Precision precision, const std::vector<bool>& focus) {
    set_thread_count(threads);
    const auto bounds = Enclosures::make(system, none, precision, nullptr, factor_cache);
    bounds->focus(focus);
    bounds->update();
    set_thread_count(0);
    return std::pair(bounds->of(total), bounds->sensitive());
  };
  const auto [rough, sensitive] = enclose_total(1, 53, {});
  CHECK(rough.lower == enclose_total(3, 53, {}).first.lower);
  REQUIRE(sensitive.size() == 1);
  const Enclosure fine = enclose_total(3, 128, cone_of(system, sensitive)).first;
  CHECK((fine.lower <= expected && fine.upper >= expected && fine.has_digits(14)));
  CHECK(fine.upper == enclose_total(1, 128, cone_of(system, sensitive)).first.upper);
}
