#include "solvers/termination/potentials.hpp"

#include <random>

#include "models/forms/equations/elimination.hpp"

namespace surely {

std::optional<std::vector<Rational>> find_potentials(const MartingaleConditions& conditions) try {
  constexpr slong most_work = 50'000'000;
  slong work = 0;
  const auto add_product = [&](Rational& total, const Rational& a, const Rational& b) {
    if ((work += 1 + a.bits() / 256) > most_work) throw LimitReached("the potentials are too long");
    total += a * b;
  };
  std::vector<LinearRow<Rational>> rows;
  for (const LinearForm& form : conditions.equations()) rows.push_back({form});
  const Elimination<Rational> solved(std::move(rows), conditions.unknown_count(), {.is_homogeneous = true},
                                     add_product);

  // The solutions form a space in which all but a hyperplane, which only shifts potentials, are martingales up to sign.
  // So the free unknowns take arbitrary values: small ones first, since people may read them.
  std::mt19937_64 random(1);
  for (const slong range : {slong{2}, slong{2}, slong{5}, slong{1} << 60}) {
    std::vector<Rational> potentials(conditions.unknown_count());
    for (Rational& potential : potentials) potential = static_cast<slong>(random() % range);
    potentials = solved.solution(std::move(potentials));
    for (int sign = 0; sign < 2; ++sign) {
      if (conditions.is_martingale(potentials)) return potentials;
      for (Rational& potential : potentials) potential = -potential;
    }
  }
  return {};
} catch (const LimitReached&) {
  return {};
}

}  // namespace surely
