#include "solvers/termination/potentials.hpp"

#include <random>

namespace surely {

// The solutions form a space in which all but a hyperplane, which only shifts potentials, are martingales up to sign.
// So the free unknowns take arbitrary values: small ones first, since people may read them.
std::optional<std::vector<Rational>> find_potentials(const MartingaleConditions& conditions) {
  constexpr std::size_t most_work = 50'000'000;
  std::vector<LinearForm> pivots(conditions.unknown_count());  // each with its own unknown last
  std::size_t work = 0;
  for (auto form = conditions.equations().rbegin(); form != conditions.equations().rend(); ++form) {
    LinearForm row = *form;
    while (!row.empty() && !pivots[row.rbegin()->first].empty()) {
      const LinearForm& pivot = pivots[row.rbegin()->first];
      const Rational factor = -row.rbegin()->second / pivot.rbegin()->second;
      if ((work += pivot.size() * (1 + factor.bits() / 256)) > most_work) return {};
      add_multiple(row, factor, pivot);
    }
    if (row.empty()) continue;
    const Index last = row.rbegin()->first;
    pivots[last] = std::move(row);
  }
  std::mt19937_64 random(1);
  for (const slong range : {slong{2}, slong{2}, slong{5}, slong{1} << 60}) {
    std::vector<Rational> potentials(pivots.size());
    for (Index unknown = 0; unknown < pivots.size(); ++unknown) {
      Rational rest;
      for (const auto& [other, coefficient] : pivots[unknown]) rest -= coefficient * potentials[other];
      potentials[unknown] =
          pivots[unknown].empty() ? static_cast<slong>(random() % range) : rest / pivots[unknown].rbegin()->second;
    }
    for (int sign = 0; sign < 2; ++sign) {
      if (conditions.is_martingale(potentials)) return potentials;
      for (Rational& potential : potentials) potential = -potential;
    }
  }
  return {};
}

}  // namespace surely
