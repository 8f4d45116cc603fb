// The sparse elimination, on systems that are built around a known solution.
#include "models/forms/equations/elimination.hpp"

#include <doctest/doctest.h>

#include "tests/kit/formulas.hpp"

using namespace surely;
using namespace surely::testing;

namespace {

using Row = LinearRow<Rational>;
using Unknowns = std::vector<Rational>;

Elimination<Rational> eliminated(std::vector<Row> rows, Index unknowns, Pivoting pivoting) {
  return {std::move(rows), unknowns, pivoting,
          [](Rational& total, const Rational& a, const Rational& b) { total += a * b; }};
}

Rational value_of(const Row& row, const Unknowns& x) {
  Rational sum = row.constant;
  for (const auto& [column, entry] : row.entries) sum += entry * x[column];
  return sum;
}

}  // namespace

TEST_CASE("elimination finds a planted fixed point, whichever rows it keeps") {
  Random random(1);
  std::size_t kept = 0;
  for (int round = 0; round < 200; ++round) {
    const Index size = 1 + below(random, 12);
    Unknowns planted(size);
    for (Rational& value : planted) value = Rational(below(random, 21)) / 3 - 3;
    std::vector<Row> rows(size);
    for (Index i = 0; i < size; ++i) {
      for (Index k = below(random, 5); k > 0; --k) rows[i].entries[below(random, size)] += Rational(1, 5);
      rows[i].constant = planted[i] - value_of(rows[i], planted);
    }

    const Pivoting pivoting{false, round % 2 == 0, below(random, 2), round % 3 == 0 ? 3U : 1000U};
    const auto solved = eliminated(rows, size, pivoting);
    for (const Rational& pivot : solved.pivots()) REQUIRE(pivot.sign() > 0);  // no row sums to more than 4/5
    Unknowns given(size, 99);
    for (const Index row : solved.kept()) given[row] = planted[row];
    for (const Index row : solved.kept()) CHECK((value_of(solved.row(row), given) == planted[row]));
    CHECK((solved.solution(given) == planted));
    kept += solved.kept().size();
  }
  CHECK(kept > 150);
}

TEST_CASE("the last pivot of a stochastic cycle is zero") {
  const Rational half(1, 2);
  const auto solved = eliminated({{{{0, half}, {1, half}}}, {{{2, 1}}}, {{{0, half}, {1, half}}}}, 3, {});
  CHECK(solved.is_singular());
  CHECK(solved.pivots().size() == 3);
}

TEST_CASE("homogeneous elimination gives only solutions, and loses none") {
  Random random(2);
  for (int round = 0; round < 200; ++round) {
    const Index size = 2 + below(random, 8);
    Unknowns planted(size), arbitrary(size);
    for (Rational& value : planted) value = 1 + below(random, 3);
    for (Rational& value : arbitrary) value = below(random, 100);
    std::vector<Row> rows(below(random, 12));
    for (Row& row : rows) {
      for (int k = 0; k < 2; ++k) row.entries[below(random, size)] += 1;
      const Index last = below(random, size);
      const Rational excess = value_of(row, planted);
      if ((row.entries[last] -= excess / planted[last]).is_zero()) row.entries.erase(last);
    }

    const auto solved = eliminated(rows, size, {.is_homogeneous = true});
    CHECK((solved.solution(planted) == planted));
    const Unknowns other = solved.solution(arbitrary);
    for (const Row& row : rows) CHECK(value_of(row, other).is_zero());
  }
}
